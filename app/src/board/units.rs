//! A module's number, as an electrician reads it.

use morsetto_model::catalogue::Unit;

fn level(byte: u16, [idle, up, down]: [u16; 3], is_percent: bool) -> String {
    match byte {
        _ if byte == idle => "–".to_owned(),
        _ if byte == up => "▲".to_owned(),
        _ if byte == down => "▼".to_owned(),
        0..=100 if is_percent => format!("{byte} %"),
        _ => byte.to_string(),
    }
}

pub fn meaning(unit: Unit, value: u16, is_input: bool) -> Option<String> {
    let (number, high, low) = (f64::from(value), value >> 8, value & 0xFF);
    Some(match unit {
        Unit::Percent => format!("{value} %"),
        Unit::Volts => format!("{:.1} V", number * 10.0 / 255.0),
        Unit::Kelvin => format!("{:.1} °C", (number - 2730.0) / 10.0),
        Unit::RoomTemperature => format!("{:.1} °C", number * 40.0 / 255.0),
        Unit::Dimmer if !is_input && (128..=130).contains(&value) => level(value, [128, 129, 130], false),
        Unit::Dali => {
            let destination = match high {
                0 => "ALL".to_owned(),
                0x81..=0x90 => format!("G{}", high - 0x80),
                _ => format!("B{high}"),
            };
            format!("{destination}: {}", level(low, [128, 125, 126], true))
        }
        Unit::Dmx => format!("#{high}: {low}"),
        Unit::Shutter if is_input => format!("{low} %"),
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
