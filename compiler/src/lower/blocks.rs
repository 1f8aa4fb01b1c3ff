//! Code senders, event lists, alarms, the modem, the scheduler and the sun.

use morsetto_locale::message;
use morsetto_model::memory::modern::DAYLIGHT_POINT;
use morsetto_model::program::*;
use morsetto_model::{Address, Area, Bit, Place};
use rustc_hash::FxHashSet;

use super::operands::is_stand_in;
use super::{Lowerer, Usage};
use crate::Code;
use crate::syntax::tree::{self, Block, Node};

const MAX_SEND_BLOCKS: usize = 16;

impl Lowerer<'_> {
    pub(super) fn block(&mut self, block: &Block) -> Rule {
        match block {
            Block::Codes { output, refresh_seconds, codes } => {
                Rule::Codes(self.codes(*output, *refresh_seconds, codes))
            }
            Block::Events { is_circular, watches } => {
                self.check_unique("an `EVENT` block", self.statement);
                Rule::Events(EventList { is_circular: *is_circular, watches: self.watches(watches) })
            }
            Block::Values { is_circular, sources } => {
                self.check_unique("a `LOG` block", self.statement);
                let sources = sources.iter().map(|value| self.logged_value(value)).collect();
                Rule::Values(ValueLog { is_circular: *is_circular, sources })
            }
            Block::Alarms(panel) => Rule::Alarms(self.alarms(panel)),
            Block::Modem { setup, numbers, watches } => {
                self.check_unique("a `MODEM` block", self.statement);
                Rule::Modem(Box::new(Modem {
                    setup: setup.clone(),
                    numbers: (**numbers).clone(),
                    watches: self.watches(watches),
                }))
            }
            Block::Schedule { zone, output } => {
                self.check_unique(format!("`SCHEDULER {}`", zone.value), zone.span);
                Rule::Schedule(Schedule { zone: zone.value, output: self.output_virtual(*output) })
            }
            Block::Sun(sun) => Rule::Sun(self.sun(sun)),
        }
    }

    fn logged_value(&mut self, value: &tree::LoggedValue) -> LoggedValue {
        self.check_area(value.source, &[Area::AnalogInput, Area::Register], "an analog input or a register");
        LoggedValue { source: self.cell(value.source, Usage::Read), includes_zero: value.includes_zero }
    }

    fn refuse_repeat(&mut self, seen: &mut FxHashSet<Bit>, bit: Bit, address: Node<Address>) {
        if !seen.insert(bit) && !is_stand_in(bit) {
            let message = message!("`{}` is in this block twice", address.value);
            self.report.say(Code::Repeated, address.span, message, "give each point one entry");
        }
    }

    fn codes(
        &mut self,
        output: Node<Address>,
        refresh_seconds: Option<u8>,
        codes: &[(tree::Contact, u8)],
    ) -> CodeSender {
        if !self.is_classic() {
            self.directives.send_blocks += 1;
        }
        if self.directives.send_blocks > MAX_SEND_BLOCKS {
            let message = message!("a program has {} `SEND` blocks at most", MAX_SEND_BLOCKS);
            self.report.say(
                Code::Capacity,
                self.in_statement(output.span),
                message,
                "send this output's codes with presets: `AO1 = P(5)V1`",
            );
        }
        let mut seen = FxHashSet::default();
        let codes = codes.iter().map(|&(contact, code)| {
            if !self.is_classic() {
                return (self.contact(contact), code);
            }
            let lowered = self.virtual_contact(contact);
            self.refuse_repeat(&mut seen, lowered.bit, contact.address);
            (lowered, code)
        });
        CodeSender { codes: codes.collect(), output: self.output_cell(output), refresh_seconds }
    }

    fn watches(&mut self, watches: &[tree::Watch]) -> Vec<Watch> {
        let watches = watches.iter().map(|&tree::Watch { point, on, off }| {
            let point = if self.is_classic() {
                self.virtual_bit(point, Usage::Read)
            } else {
                self.check_area(point, &[Area::Input, Area::Virtual], "an input or a virtual point");
                self.bit(point, Usage::Read)
            };
            Watch { point, on, off }
        });
        watches.collect()
    }

    fn alarms(&mut self, panel: &tree::AlarmPanel) -> AlarmPanel {
        self.check_unique("a `SERIAL` block", self.statement);
        let mut seen = FxHashSet::default();
        let alarms = panel.alarms.iter().map(|&tree::Alarm { message, contact: written, options }| {
            let contact = self.virtual_contact(written);
            self.refuse_repeat(&mut seen, contact.bit, written.address);
            Alarm { message, contact, options }
        });
        AlarmPanel {
            alarms: alarms.collect(),
            acknowledge: panel.acknowledge.map(|contact| self.virtual_contact(contact)),
            reset: panel.reset.map(|contact| self.virtual_contact(contact)),
            siren: panel.siren.map(|siren| self.output_virtual(siren)),
        }
    }

    fn sun_register(&mut self, register: Option<Node<Address>>) -> Option<Place> {
        let register = register?;
        let place = self.register(register, Usage::Write);
        Some(self.drive(place, register.span))
    }

    fn sun(&mut self, sun: &tree::Sun) -> Sun {
        self.check_unique("`LOCALIZE`", self.statement);
        let sunrise = self.sun_register(sun.sunrise.register);
        let sunset = self.sun_register(sun.sunset.register);
        let azimuth = self.sun_register(sun.azimuth);
        let elevation = self.sun_register(sun.elevation);
        Sun {
            longitude: sun.longitude,
            latitude: sun.latitude,
            time_zone: sun.time_zone,
            sunrise: SunEvent { offset_minutes: sun.sunrise.offset_minutes, register: sunrise },
            sunset: SunEvent { offset_minutes: sun.sunset.offset_minutes, register: sunset },
            azimuth,
            elevation,
            daylight: self.map.virtual_point(DAYLIGHT_POINT),
        }
    }
}
