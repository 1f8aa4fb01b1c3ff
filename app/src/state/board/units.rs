//! A module's number, as an electrician reads it.

use morsetto_model::catalogue::Unit;
use morsetto_vm::Light;

/// The codes that stop a light's fading, and that begin to fade it up and down.
struct FadeCodes {
    stop: u16,
    up: u16,
    down: u16,
}

const DIMMER_CODES: FadeCodes = FadeCodes { stop: 128, up: 129, down: 130 };
const DALI_CODES: FadeCodes = FadeCodes { stop: 128, up: 125, down: 126 };
/// A DALI group's number is added to this.
const DALI_GROUPS: u16 = 0x80;

impl FadeCodes {
    fn symbol(&self, code: u16) -> Option<String> {
        let symbols = [(self.stop, "–"), (self.up, "▲"), (self.down, "▼")];
        symbols.into_iter().find(|&(own, _)| own == code).map(|(_, symbol)| symbol.to_owned())
    }
}

fn dali_command(destination: u16, code: u16) -> String {
    let destination = destination_name(Unit::Dali, destination as u8);
    let level = || if code <= 100 { format!("{code} %") } else { code.to_string() };
    format!("{destination}: {}", DALI_CODES.symbol(code).unwrap_or_else(level))
}

/// Whether an output with this unit works lights.
pub fn is_light(unit: Unit) -> bool {
    matches!(unit, Unit::Dimmer | Unit::Percent | Unit::Dali | Unit::Dmx)
}

/// What a light's destination is called. A dimmer has only one, which needs no name.
pub fn destination_name(unit: Unit, destination: u8) -> String {
    match (unit, u16::from(destination)) {
        (Unit::Dali, 0) => "ALL".to_owned(),
        (Unit::Dali, group @ 0x81..=0x90) => format!("G{}", group - DALI_GROUPS),
        (Unit::Dali, ballast) => format!("B{ballast}"),
        (Unit::Dmx, channel) => format!("#{channel}"),
        _ => String::new(),
    }
}

/// The light that a word sets to a level. None for any other command, whose effect cannot be read from it.
pub fn light_set_by(unit: Unit, word: u16) -> Option<Light> {
    let [destination, code] = word.to_be_bytes();
    match (unit, destination, code) {
        (Unit::Dmx, 1..=64, _) => {
            Some(Light { destination, per_cent: ((u16::from(code) * 100 + 127) / 255) as u8 })
        }
        (Unit::Dali, _, 0..=100) | (Unit::Dimmer | Unit::Percent, 0, 0..=100) => {
            Some(Light { destination, per_cent: code })
        }
        _ => None,
    }
}

/// What a code stands for. None if the number says it all.
pub fn meaning(unit: Unit, value: u16, is_input: bool) -> Option<String> {
    let [high_byte, low_byte] = value.to_be_bytes().map(u16::from);
    Some(match unit {
        Unit::Percent => format!("{value} %"),
        Unit::Dimmer if !is_input => DIMMER_CODES.symbol(value)?,
        Unit::Dali => dali_command(high_byte, low_byte),
        Unit::Dmx => format!("#{high_byte}: {low_byte}"),
        Unit::Shutter if is_input => format!("{low_byte} %"),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_the_data_sheets_say() {
        let shown = [(Unit::Dali, 0x822D), (Unit::Dali, 0x057D), (Unit::Dimmer, 130)]
            .map(|(unit, value)| meaning(unit, value, false).unwrap());
        assert_eq!(shown, ["G2: 45 %", "B5: ▲", "▼"]);
    }
}
