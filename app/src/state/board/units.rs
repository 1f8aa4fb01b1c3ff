//! A module's number, as an electrician reads it.

use morsetto_model::catalogue::Unit;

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
    let destination = match destination {
        0 => "ALL".to_owned(),
        0x81..=0x90 => format!("G{}", destination - DALI_GROUPS),
        ballast => format!("B{ballast}"),
    };
    let level = || if code <= 100 { format!("{code} %") } else { code.to_string() };
    format!("{destination}: {}", DALI_CODES.symbol(code).unwrap_or_else(level))
}

/// None if the number says it all.
pub fn meaning(unit: Unit, value: u16, is_input: bool) -> Option<String> {
    if let Some(scale) = unit.scale() {
        return Some(format!("{:.1} {}", scale.value_of(value.into()), scale.symbol));
    }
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
        let shown = [(Unit::Kelvin, 2945), (Unit::Dali, 0x822D), (Unit::Dali, 0x057D), (Unit::Volts, 255)]
            .map(|(unit, value)| meaning(unit, value, false).unwrap());
        assert_eq!(shown, ["21.5 °C", "G2: 45 %", "B5: ▲", "10.0 V"]);
    }
}
