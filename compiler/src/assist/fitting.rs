//! Fits a pattern to a program, so that it drives nothing that the program uses already.

use morsetto_model::program::Rule;
use morsetto_model::{Address, Area};

use super::{Assistant, Snippet};
use crate::read_address;

/// What a placeholder stands for, if a program can have only one of each.
#[derive(Clone, Copy)]
enum Claim {
    /// An address of the kind that the placeholder shows.
    Address,
    /// Only the number of such an address, as in `SEND2`.
    Number(Area),
    Script,
    Zone,
}

/// The placeholders of a pattern that must be free, by their numbers.
fn claims(snippet: &Snippet) -> &'static [(u8, Claim)] {
    match snippet.keys {
        "counter" => &[(1, Claim::Address), (2, Claim::Address)],
        "SCHEDULER" => &[(1, Claim::Zone), (2, Claim::Address)],
        "SEND" => &[(1, Claim::Number(Area::AnalogOutput))],
        "SENDR" => &[(1, Claim::Number(Area::Register))],
        "BINARY" => &[(1, Claim::Number(Area::Output))],
        "SERIAL" | "MODBUS" => &[(3, Claim::Address)],
        "MODFAIL" => &[(1, Claim::Address)],
        "SCRIPT" => &[(1, Claim::Script)],
        _ if snippet.body.starts_with("${1:") => &[(1, Claim::Address)],
        _ => &[],
    }
}

impl Assistant {
    /// A pattern's [`body`](Snippet::body), with an output that is still free in place of one that is not.
    pub fn fitted(&self, snippet: &Snippet) -> String {
        let mut body = snippet.body.to_owned();
        for &(number, claim) in claims(snippet) {
            let opening = format!("${{{number}:");
            let Some(start) = body.find(&opening).map(|at| at + opening.len()) else { continue };
            let Some(length) = body[start..].find('}') else { continue };
            if let Some(free) = self.free_instead(&body[start..start + length], claim) {
                body.replace_range(start..start + length, &free);
            }
        }
        body
    }

    fn free_instead(&self, shown: &str, claim: Claim) -> Option<String> {
        let program = self.compilation.program();
        match claim {
            Claim::Address => {
                let place = read_address(shown, program.target).ok()?.place;
                Some(self.free_like(program.target.memory().address_of(place))?.to_string())
            }
            Claim::Number(area) => {
                Some(self.free_like(Address::new(area, shown.parse().ok()?))?.number.to_string())
            }
            Claim::Script => {
                let is_free =
                    |number: &u8| program.scripting.scripts.iter().all(|script| script.number != *number);
                Some((1..=u8::MAX).find(is_free)?.to_string())
            }
            Claim::Zone => {
                let mut zones = Vec::new();
                for equation in &program.equations {
                    if let Rule::Schedule(schedule) = &equation.rule {
                        zones.push(schedule.zone);
                    }
                }
                Some((1..=u8::MAX).find(|zone| !zones.contains(zone))?.to_string())
            }
        }
    }

    /// The address itself if it is free, and else a free one of its kind.
    fn free_like(&self, address: Address) -> Option<Address> {
        if self.is_free(address) {
            return Some(address);
        }
        if address.point.is_some() {
            return self.free_addresses().iter().copied().find(|free| free.area == address.area);
        }
        self.spare_addresses(address.area).next()
    }
}
