//! Who a controller is, as its answer to a greeting tells.

use morsetto_locale::{Message, message};
use morsetto_model::{Dialect, Target};

use super::{LinkError, Outcome};
use crate::fxp::ANY_NODE;
use crate::id_text;
use crate::transfer::{PROTOCOL_VERSION, SOFTWARE_MARK};

/// What a controller has told about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    /// The kind of controller.
    pub target: Target,
    /// Stock firmware does not name its model: unless its module map shows it, the target is the caller's guess.
    pub is_target_certain: bool,
    /// Whether it is Morsetto's software controller, which takes uploads.
    pub is_software: bool,
    /// The protocol and the firmware's version, as English text.
    pub firmware: String,
    /// The text of the program's `ID` directive. It is empty for a stock classic controller, which is not asked.
    pub id: String,
    /// The address that stock firmware answers with.
    pub node: u8,
}

impl std::fmt::Display for Identity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.description(Message::verbatim(&self.firmware)).fmt(f)
    }
}

pub(super) fn stock_firmware([a, b, c, d]: [u8; 4]) -> Message {
    message!("FXP-XT, firmware {}.{} and {}.{}", a, b, c, d)
}

impl Identity {
    /// The identity in one line. `translate` gets each English part, but never the user's own ID.
    #[deprecated = "use `Controller::description`, whose message can be translated"]
    pub fn describe(&self, translate: impl Fn(String) -> String) -> String {
        let parts = self.parts(Message::verbatim(&self.firmware));
        let parts = parts.iter().map(|part| translate(part.to_string()));
        parts.chain(self.quoted_id()).collect::<Vec<_>>().join(" · ")
    }

    pub(super) fn description(&self, firmware: Message) -> Message {
        let mut parts = self.parts(firmware);
        if let Some(id) = self.quoted_id() {
            parts.push(Message::verbatim(id));
        }
        Message::joined(parts, " · ")
    }

    /// The model, the firmware and the node.
    fn parts(&self, firmware: Message) -> Vec<Message> {
        let title = self.target.title();
        let model = if self.is_target_certain { title.into() } else { message!("{}, assumed", title) };
        let mut parts = vec![model, firmware];
        if self.node != ANY_NODE {
            parts.push(message!("node {}", self.node));
        }
        parts
    }

    fn quoted_id(&self) -> Option<String> {
        (!self.id.is_empty()).then(|| format!("“{}”", self.id))
    }

    /// Whether the two may be one controller: they agree in all that is known of them.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let is_same_model =
            self.target == other.target || (!self.is_target_certain && !other.is_target_certain);
        is_same_model
            && self.is_software == other.is_software
            && self.firmware == other.firmware
            && self.id == other.id
            && self.node == other.node
    }

    /// From the answer to [`Line::greet`](super::Line::greet).
    pub(super) fn read(answer: &[u8], node: u8, dialect: Dialect, preferred: Target) -> Outcome<Self> {
        let mut candidates =
            [preferred].into_iter().chain(Target::ALL).filter(|target| target.dialect() == dialect);
        let stock = Self {
            target: candidates.next().unwrap_or(preferred),
            is_target_certain: false,
            is_software: false,
            firmware: "FXP, version not told".to_owned(),
            id: String::new(),
            node,
        };
        if dialect == Dialect::Classic {
            return Ok(stock);
        }
        let Some((&versions, id)) = answer.split_first_chunk() else {
            return Ok(stock);
        };
        let id = id_text::decode(id);
        match versions {
            [first, second, version, target] if [first, second] == SOFTWARE_MARK => {
                let (PROTOCOL_VERSION, Some(&target)) = (version, Target::ALL.get(usize::from(target)))
                else {
                    return Err(LinkError::Cannot(
                        "the software controller is of a newer Morsetto".to_owned(),
                    ));
                };
                Ok(Self {
                    target,
                    is_target_certain: true,
                    is_software: true,
                    firmware: "Morsetto software controller".to_owned(),
                    id,
                    node: ANY_NODE,
                })
            }
            _ => Ok(Self { firmware: stock_firmware(versions).to_string(), id, ..stock }),
        }
    }

    /// Classic stock firmware is never asked for its ID, so `id` is empty whatever the controller holds.
    pub fn is_id_known(&self) -> bool {
        self.greeting_dialect() == Dialect::Modern
    }

    /// A software controller makes itself known in FXP-XT, whatever its target.
    pub(super) fn greeting_dialect(&self) -> Dialect {
        if self.is_software { Dialect::Modern } else { self.target.dialect() }
    }
}
