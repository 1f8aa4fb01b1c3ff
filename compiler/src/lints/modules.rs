//! Outputs that are driven in a way that their module does not take.

use morsetto_locale::message;
use morsetto_model::catalogue::{Family, Layout, Unit};
use morsetto_model::program::PortKind;

use super::{Lowered, Report};
use crate::Code;
use crate::lower::Usage;

pub fn check(lowered: &Lowered, report: &mut Report) {
    let models = lowered.program.declared_models();
    if models.is_empty() {
        return;
    }
    for each in lowered.uses.iter().filter(|each| each.usage == Usage::Write) {
        let port = each.module.map(|module| module.port).filter(|port| port.kind == PortKind::Output);
        let Some(model) = port.and_then(|port| models.get(&port)) else { continue };
        let takes_commands =
            matches!(model.unit, Unit::Shutter | Unit::Dimmer | Unit::Percent | Unit::Dali | Unit::Dmx);
        if model.unit == Unit::Shutter && model.family == Family::Domino {
            let message = message!("only a {}'s own program may command its shutters", model.name);
            let hint = "drive virtual points that `PUBLICV` puts on the bus, and let the module's equation follow them: `O1.1 = OV130.1 | CV130.2`";
            report.say(Code::ShutterDriven, each.span, message, hint);
        } else if takes_commands
            && each.place.as_bit().is_some()
            && !matches!(model.layout, Layout::Points(_))
        {
            let message = message!("the outputs of a {} are no relays: each takes a number", model.name);
            report.say(
                Code::ModuleShape,
                each.span,
                message,
                "send it the number from its data sheet: `AO1 = P(50)I1.1`",
            );
        }
    }
}
