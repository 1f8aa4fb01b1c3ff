//! The language's own words, and how a name is compared.

use morsetto_model::catalogue;

use crate::text::is_blank;

/// Words that begin a directive or a block.
#[rustfmt::skip]
pub const DIRECTIVES: &[&str] = &[
    "ADDRESS", "BINARY", "CONF", "EVENT", "EVENTC", "FAIL", "FIELDTORAM", "ID", "LOCALIZE", "LOG", "LOGC", "MODBUS",
    "MODEM", "MODFAIL", "NETWORK", "NODESNUM", "POWERON", "PROTOCOL", "PUBLICV", "RAMTOFIELD", "SCHEDULER", "SEND",
    "SENDR", "SERIAL", "SHARE",
];

/// Other words that no name may be.
#[rustfmt::skip]
pub const RESERVED: &[&str] = &[
    "CLOCK", "DALI", "DATE", "DEFINE", "ENDMACRO", "ENDSCRIPT", "MACRO", "SCRIPT", "TIMER", "TIMERP", "TIMERPR",
];

/// Words with a meaning inside some block. Elsewhere they can be names.
#[rustfmt::skip]
pub const OPTIONS: &[&str] = &[
    "ACK", "ALL", "AZIMUTH", "COM", "DEFAULT", "ELEVATION", "FXPXT", "JC", "LAN", "LATITUDE", "LONGITUDE", "MEM", "NOMEM",
    "NOPRN", "NOSIREN", "OFF", "ON", "PRN", "RAM", "RST", "SIREN", "SUNRISE", "SUNSET", "TEL", "TIMERR", "TIMEZONE",
    "WORD", "XX", "XXX", "ZERO",
];

#[rustfmt::skip]
pub const SCRIPT_WORDS: &[&str] = &[
    "BIT", "BMASK", "CALL", "CARRY", "ELSE", "ENDIF", "ENDSUB", "EXIT", "EXTERN", "GLOBAL", "GOTO", "IF", "RANDOM", "RET",
    "SUB", "SWAP", "THEN", "TRIGGER", "VAR", "WORD", "ZERO",
];

/// Monday first, in English and in Italian.
pub const WEEKDAYS: [[&str; 2]; 7] = [
    ["MON", "LUN"],
    ["TUE", "MAR"],
    ["WED", "MER"],
    ["THU", "GIO"],
    ["FRI", "VEN"],
    ["SAT", "SAB"],
    ["SUN", "DOM"],
];

/// The letters before a point that say how it acts. Longer ones come before those they begin with.
pub const OPERATORS: &[&str] = &[
    "SPL", "SP", "SL", "S", "RPL", "RP", "RL", "R", "PPL", "PP", "PL", "P", "HP", "H", "ZL", "Z", "T", "U",
    "D",
];

const AREAS: &[&str] = &["AI", "AO", "CI", "A", "C", "I", "O", "R", "V"];

/// Other words that a number is glued to.
const NUMBERED: &[&str] =
    &["B", "G", "W", "BINARY", "SCHEDULER", "SEND", "SENDR", "TIMER", "TIMERP", "TIMERPR"];

/// No word that [`is_prefix`] is longer than this one.
pub const LONGEST_PREFIX: usize = "SCHEDULER".len();

/// A name in the letters A to Z, without its accents, spaces and `%` signs.
pub fn in_plain_letters(name: &str) -> String {
    let mut plain = String::new();
    for written in name.chars() {
        let folded = fold(&written.to_string());
        let letters = folded.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_');
        plain.extend(letters.map(|c| if written.is_lowercase() { c.to_ascii_lowercase() } else { c }));
    }
    plain
}

/// The form in which names are compared: capitals, accents as separate marks, no spaces.
pub fn fold_into(name: &str, key: &mut String) {
    /// Each combining accent, the capitals that have it, and the same without it.
    const ACCENTED: [(char, &str, &str); 6] = [
        ('\u{300}', "ÀÈÌÒÙ", "AEIOU"),
        ('\u{301}', "ÁÉÍÓÚ", "AEIOU"),
        ('\u{302}', "ÂÊÎÔÛ", "AEIOU"),
        ('\u{303}', "ÃÑÕ", "ANO"),
        ('\u{308}', "ÄËÏÖÜ", "AEIOU"),
        ('\u{327}', "Ç", "C"),
    ];
    key.clear();
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        key.push_str(name);
        return key.make_ascii_uppercase();
    }
    for c in name.chars().filter(|&c| !is_blank(c)).flat_map(char::to_uppercase) {
        let parts = ACCENTED.iter().find_map(|&(mark, composed, bare)| {
            composed.chars().zip(bare.chars()).find(|&(each, _)| each == c).map(|(_, letter)| [letter, mark])
        });
        match parts {
            Some(parts) => key.extend(parts),
            None => key.push(c),
        }
    }
}

pub fn fold(name: &str) -> String {
    let mut key = String::new();
    fold_into(name, &mut key);
    key
}

/// Whether a text begins as a bare name does.
pub fn begins_as_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The length of each operator that a word begins with, the longest first.
pub fn operator_lengths(word: &str) -> impl DoubleEndedIterator<Item = usize> {
    OPERATORS.iter().filter_map(|operator| {
        let start = word.get(..operator.len())?;
        start.eq_ignore_ascii_case(operator).then_some(start.len())
    })
}

pub fn is_reserved(key: &str) -> bool {
    DIRECTIVES.contains(&key) || RESERVED.contains(&key)
}

pub fn is_keyword(key: &str) -> bool {
    is_reserved(key) || OPTIONS.contains(&key) || WEEKDAYS.as_flattened().contains(&key)
}

/// Whether a word is a keyword in some place of a modern program.
pub fn is_modern_keyword(key: &str) -> bool {
    const CLASSIC_ONLY: [&str; 17] = [
        "ACK", "BINARY", "CONF", "DEFAULT", "JC", "MEM", "MODEM", "NOMEM", "NOPRN", "NOSIREN", "PRN", "RST",
        "SERIAL", "SIREN", "TEL", "TIMERR", "XXX",
    ];
    (is_keyword(key) || SCRIPT_WORDS.contains(&key)) && !CLASSIC_ONLY.contains(&key)
}

/// The sign for a word that people write in place of it, in English, Italian or Dutch.
pub fn sign_for(key: &str) -> Option<char> {
    match key {
        "AND" | "EN" => Some('&'),
        "OR" | "OPPURE" | "OF" => Some('|'),
        "NOT" | "NON" | "NIET" => Some('!'),
        "XOR" => Some('^'),
        _ => None,
    }
}

/// Whether these capitals can stand glued before a number or a name: an operator, an area, or both.
pub fn is_prefix(letters: &str) -> bool {
    let is_area = |rest: &str| rest.is_empty() || AREAS.contains(&rest);
    let has_operator =
        || OPERATORS.iter().any(|operator| letters.strip_prefix(operator).is_some_and(is_area));
    !letters.is_empty() && (is_area(letters) || has_operator() || NUMBERED.contains(&letters))
}

/// A word without the digits that end it.
pub fn stem(word: &str) -> &str {
    word.trim_end_matches(|c: char| c.is_ascii_digit())
}

/// Whether a word is a modern address such as `R12`, which no name may be.
pub fn is_address(key: &str) -> bool {
    stem(key).len() < key.len() && ["I", "O", "V", "R", "C", "AI", "AO"].contains(&stem(key))
}

/// Whether a word is made only of the language's own words and numbers.
pub fn is_built_in(key: &str) -> bool {
    // The letters of a hexadecimal number are no words.
    let key = key.split("0X").next().unwrap_or(key);
    let mut runs = key.split(|c: char| c.is_ascii_digit()).filter(|run| !run.is_empty());
    runs.all(|run| is_prefix(run) || is_keyword(run)) || catalogue::find(key).is_some()
}
