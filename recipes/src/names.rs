//! Names for points, made of the user's word and a label.

use morsetto_locale::Language;

/// The label of a recipe's simulated device.
pub const DEVICE_LABEL: &str = "Simulation";

/// `living room` and `Up relay` give `LivingRoomUpRelay`.
pub fn name_for(stem: &str, label: &str, language: Language) -> String {
    camel_case(stem) + &camel_case(language.text(label))
}

/// Keeps only the letters A to Z, without their accents, and digits.
pub fn camel_case(text: &str) -> String {
    let mut name = String::new();
    let mut starts_word = true;
    for letter in text.chars().map(without_accent) {
        if letter.is_ascii_alphanumeric() {
            name.push(if starts_word { letter.to_ascii_uppercase() } else { letter });
        }
        starts_word = !letter.is_alphanumeric();
    }
    name
}

fn without_accent(letter: char) -> char {
    match letter {
        'à'..='å' | 'À'..='Å' => 'a',
        'ç' | 'Ç' => 'c',
        'è'..='ë' | 'È'..='Ë' => 'e',
        'ì'..='ï' | 'Ì'..='Ï' => 'i',
        'ñ' | 'Ñ' => 'n',
        'ò'..='ö' | 'Ò'..='Ö' | 'ø' | 'Ø' => 'o',
        'ß' => 's',
        'ù'..='ü' | 'Ù'..='Ü' => 'u',
        _ => letter,
    }
}
