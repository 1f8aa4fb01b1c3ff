//! What the words in a point's name suggest, in English, Italian or Dutch.

use morsetto_project::dashboard::Look;
use morsetto_scenario::syntax::Sort;

/// A name that has one of these anywhere. The first look that fits wins, so a `PumpLamp` is a lamp.
const LOOKS: [(Look, &[&str]); 6] = [
    (Look::Lamp, &["lamp", "light", "beacon", "luce", "luci", "spia", "licht"]),
    (Look::Horn, &["horn", "siren", "buzzer", "bell", "cicalino", "hoorn", "zoemer"]),
    (Look::Pump, &["pump", "pomp"]),
    (Look::Valve, &["valv", "klep", "ventiel"]),
    (Look::Fan, &["fan", "vent", "aspira", "afzuig"]),
    (Look::Heater, &["heat", "boiler", "riscald", "caldaia", "stufa", "verwarm", "ketel"]),
];
/// Each pair has the word that opens, and the one that closes.
const DIRECTIONS: [(&str, &str); 10] = [
    ("up", "down"),
    ("open", "close"),
    ("open", "shut"),
    ("in", "out"),
    ("su", "giu"),
    ("su", "giù"),
    ("apri", "chiudi"),
    ("op", "neer"),
    ("omhoog", "omlaag"),
    ("open", "dicht"),
];
const SORTS: [(Sort, &[&str]); 2] = [
    (Sort::Gate, &["gate", "door", "cancello", "porta", "poort", "hek"]),
    (Sort::Awning, &["awning", "tenda", "luifel", "zonne"]),
];

fn first_with_word<T: Copy>(table: &[(T, &[&str])], name: &str) -> Option<T> {
    let name = name.to_lowercase();
    table.iter().find(|(_, words)| words.iter().any(|word| name.contains(word))).map(|&(found, _)| found)
}

pub fn look_for(name: &str) -> Look {
    first_with_word(&LOOKS, name).unwrap_or(Look::Plain)
}

pub fn sort_for(name: &str) -> Sort {
    first_with_word(&SORTS, name).unwrap_or(Sort::Shutter)
}

fn without<'a>(name: &'a str, word: &str) -> Option<&'a str> {
    let is_word = |part: Option<&str>| part.is_some_and(|part| part.to_lowercase() == word);
    let rest = name.len().checked_sub(word.len())?;
    if is_word(name.get(rest..)) {
        name.get(..rest)
    } else {
        name.get(word.len()..).filter(|_| is_word(name.get(..word.len())))
    }
}

/// What two names share, if the first says "open" and the second "close": `Hall` for `HallUp` and `HallDown`.
pub fn shared_stem<'a>(opening: &'a str, closing: &str) -> Option<&'a str> {
    DIRECTIONS.iter().find_map(|(open, close)| {
        let stem = without(opening, open)?;
        (without(closing, close)? == stem).then(|| stem.trim_matches('_'))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_suggest_looks_and_pairs() {
        assert_eq!(
            ["PumpLamp", "PompaA", "CellarFan", "K3"].map(look_for),
            [Look::Lamp, Look::Pump, Look::Fan, Look::Plain]
        );
        assert_eq!(shared_stem("HallUp", "HallDown"), Some("Hall"));
        assert_eq!(shared_stem("Apri_Cancello", "Chiudi_Cancello"), Some("Cancello"));
        assert_eq!(shared_stem("HallUp", "BedDown"), None);
        assert_eq!(shared_stem("è", "ù"), None);
    }
}
