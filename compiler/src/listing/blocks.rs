//! Code senders, event lists, alarms, the modem and the sun.

use morsetto_model::Area;
use morsetto_model::program::*;

use super::Lister;

impl Lister<'_> {
    pub(super) fn codes(&self, sender: &CodeSender) -> String {
        let output = self.address(sender.output);
        let number = &output.to_string()[output.area.prefix().len()..];
        if self.is_classic {
            let codes =
                sender.codes.iter().map(|&(contact, code)| format!("B{code:03} = {}", self.contact(contact)));
            return self.block(&format!("BINARY {number}"), codes);
        }
        let register = if output.area == Area::Register { "R" } else { "" };
        let codes =
            sender.codes.iter().map(|&(contact, code)| format!("{}, B{code:03}", self.contact(contact)));
        self.block(
            &format!("SEND{register}{number} ({}) =", sender.refresh_seconds.unwrap_or(u8::MAX)),
            codes,
        )
    }

    fn watch(&self, watch: &Watch) -> String {
        let mut parts = vec![self.address(watch.point).to_string()];
        if watch.on {
            parts.push("ON".to_owned());
        }
        if watch.off {
            parts.push("OFF".to_owned());
        }
        parts.join(if self.is_classic { " " } else { ", " })
    }

    pub(super) fn events(&self, list: &EventList) -> String {
        let head = match (self.is_classic, list.is_circular) {
            (true, _) => "EVENT",
            (false, false) => "EVENT =",
            (false, true) => "EVENTC =",
        };
        self.block(head, list.watches.iter().map(|watch| self.watch(watch)))
    }

    pub(super) fn values(&self, log: &ValueLog) -> String {
        let entry = |each: &LoggedValue| {
            format!("{}{}", self.address(each.source), if each.includes_zero { ", ZERO" } else { "" })
        };
        self.block(if log.is_circular { "LOGC =" } else { "LOG =" }, log.sources.iter().map(entry))
    }

    pub(super) fn alarms(&self, panel: &AlarmPanel) -> String {
        let siren = panel.siren.map(|bit| Contact { bit, inverted: false });
        let controls = [("ACK", panel.acknowledge), ("RST", panel.reset), ("SIREN", siren)];
        let controls = controls
            .into_iter()
            .filter_map(|(name, contact)| Some(format!("{name} = {}", self.contact(contact?))));
        let alarms = panel.alarms.iter().map(|alarm| {
            let AlarmOptions { is_remembered, prints, sounds } = alarm.options;
            let options = [(is_remembered, "MEM"), (prints, "PRN"), (sounds, "SIREN")];
            let options = options.map(|(is_on, word)| format!("{}{word}", if is_on { "" } else { "NO" }));
            format!("Z{:03} = {} {}", alarm.message, self.contact(alarm.contact), options.join(" "))
        });
        self.block("SERIAL", controls.chain(alarms))
    }

    pub(super) fn modem(&self, modem: &Modem) -> String {
        let numbers = (1..).zip(&modem.numbers).map(|(index, number)| format!("TEL{index} = {number}"));
        let watches = modem.watches.iter().map(|watch| self.watch(watch));
        self.block("MODEM", modem.setup.iter().cloned().chain(numbers).chain(watches))
    }

    pub(super) fn sun(&self, sun: &Sun) -> String {
        let mut entries = vec![
            format!("LONGITUDE = {}", sun.longitude),
            format!("LATITUDE = {}", sun.latitude),
            format!("TIMEZONE = {}", sun.time_zone),
        ];
        for (name, event) in [("SUNRISE", sun.sunrise), ("SUNSET", sun.sunset)] {
            entries.push(match event.register {
                Some(register) => format!("{name} = ({}, {})", event.offset_minutes, self.address(register)),
                None => format!("{name} = ({})", event.offset_minutes),
            });
        }
        for (name, register) in [("AZIMUTH", sun.azimuth), ("ELEVATION", sun.elevation)] {
            if let Some(register) = register {
                entries.push(format!("{name} = {}", self.address(register)));
            }
        }
        self.block("LOCALIZE =", entries)
    }
}
