//! Finding a controller, by reads only.

use morsetto_locale::{Message, message};
use morsetto_model::memory::ModuleTables;
use morsetto_model::{Dialect, Target};

use super::{Controller, Line, LinkError, Outcome, Wire};
use crate::fxp::ANY_NODE;
use crate::id_text;
use crate::transfer::{PROTOCOL_VERSION, SOFTWARE_MARK};

/// The factory settings first.
pub const BAUD_RATES: [u32; 7] = [115_200, 19_200, 9_600, 57_600, 38_400, 4_800, 2_400];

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

fn stock_firmware([a, b, c, d]: [u8; 4]) -> Message {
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

    fn description(&self, firmware: Message) -> Message {
        Message::joined(
            self.parts(firmware).into_iter().chain(self.quoted_id().map(Message::verbatim)),
            " · ",
        )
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

    /// Nothing that a controller tells of itself sets the two apart.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let is_same_model =
            self.target == other.target || !self.is_target_certain && !other.is_target_certain;
        is_same_model
            && (self.is_software, &self.firmware, &self.id, self.node)
                == (other.is_software, &other.firmware, &other.id, other.node)
    }

    /// From the answer to [`Line::greet`].
    fn read(answer: &[u8], node: u8, dialect: Dialect, preferred: Target) -> Outcome<Self> {
        let mut alike =
            [preferred].into_iter().chain(Target::ALL).filter(|target| target.dialect() == dialect);
        let stock = Self {
            target: alike.next().unwrap_or(preferred),
            is_target_certain: false,
            is_software: false,
            firmware: "FXP, version not told".to_owned(),
            id: String::new(),
            node,
        };
        let Some((&versions, id)) = answer.split_first_chunk().filter(|_| dialect == Dialect::Modern) else {
            return Ok(stock);
        };
        let id = id_text::decode(id);
        match versions {
            [first, second, version, target] if [first, second] == SOFTWARE_MARK => {
                let target = Target::ALL.get(usize::from(target)).filter(|_| version == PROTOCOL_VERSION);
                let &target = target.ok_or_else(|| {
                    LinkError::Cannot("the software controller is of a newer Morsetto".to_owned())
                })?;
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
    fn greeting_dialect(&self) -> Dialect {
        if self.is_software { Dialect::Modern } else { self.target.dialect() }
    }
}

async fn identify<W: Wire>(line: &mut Line<W>, preferred: Target) -> Outcome<Identity> {
    let (answer, dialect) = match line.greet(Dialect::Modern, 1).await {
        Err(LinkError::NoAnswer) => {
            let classic = line.greet(Dialect::Classic, 1).await?;
            // A software controller with a classic program may only have missed the first request.
            match line.greet(Dialect::Modern, 1).await {
                Err(LinkError::NoAnswer) => (classic, Dialect::Classic),
                answer => (answer?, Dialect::Modern),
            }
        }
        answer => (answer?, Dialect::Modern),
    };
    Identity::read(&answer, line.answered_by, dialect, preferred)
}

async fn search<W: Wire>(
    line: &mut Line<W>,
    bauds: &[u32],
    preferred: Target,
    mut goes_on: impl FnMut(Option<u32>) -> bool,
) -> Outcome<Identity> {
    const ROUNDS: usize = 2;
    let bauds: Vec<_> =
        if line.wire.baud().is_some() { bauds.iter().copied().map(Some).collect() } else { vec![None] };
    for &baud in bauds.iter().cycle().take(ROUNDS * bauds.len()) {
        if !goes_on(baud) {
            return Err(LinkError::Cancelled);
        }
        if let Some(baud) = baud.filter(|_| baud != line.wire.baud()) {
            line.wire.set_baud(baud).await.map_err(LinkError::Wire)?;
        }
        match identify(line, preferred).await {
            Err(LinkError::NoAnswer) => {}
            outcome => return outcome,
        }
    }
    Err(LinkError::NoAnswer)
}

/// Tries each baud rate with both protocols. `goes_on` hears of each try, and can cancel.
/// On failure the line is handed back, to be closed.
pub async fn connect<W: Wire>(
    mut line: Line<W>,
    bauds: &[u32],
    preferred: Target,
    goes_on: impl FnMut(Option<u32>) -> bool,
) -> Result<Controller<W>, (Line<W>, LinkError)> {
    let mut controller = match search(&mut line, bauds, preferred, goes_on).await {
        Ok(identity) => Controller { line, identity, allows_writes: false, moved_window: None },
        Err(error) => return Err((line, error)),
    };
    match controller.settle().await {
        Ok(()) => Ok(controller),
        Err(error) => Err((controller.line, error)),
    }
}

impl<W: Wire> Controller<W> {
    /// Its identity in one line.
    pub fn description(&self) -> Message {
        let tells_versions = !self.identity.is_software && self.target().dialect() == Dialect::Modern;
        self.identity.description(match self.line.greeting_answer.first_chunk() {
            Some(&versions) if tells_versions => stock_firmware(versions),
            _ => Message::looked_up(&self.identity.firmware),
        })
    }

    /// From here on stock firmware is called by its own address, so that no other controller obeys.
    async fn settle(&mut self) -> Outcome<()> {
        self.refuse_second_controller().await?;
        if self.line.timing.node == ANY_NODE && !self.identity.is_software {
            self.line.timing.node = self.identity.node;
            // With the Johnson Controls protocol on, it answers to node 0 alone.
            if self.greet(self.target().dialect()).await == Err(LinkError::NoAnswer) {
                self.line.timing.node = ANY_NODE;
            }
        }
        self.identity = self.with_model(self.identity.clone()).await?;
        Ok(())
    }

    async fn greet(&mut self, dialect: Dialect) -> Outcome<Vec<u8>> {
        self.line.greet(dialect, self.line.timing.attempts).await
    }

    /// Fails if two controllers would obey what is sent to this one.
    pub(super) async fn refuse_second_controller(&mut self) -> Outcome<()> {
        let mut second = ANY_NODE;
        // Once could be a late answer of the same controller.
        for _ in 0..2 {
            self.greet(self.target().dialect()).await?;
            match self.line.second_answer().await? {
                Some(node) => second = node,
                None => return Ok(()),
            }
        }
        let first = self.line.answered_by;
        Err(LinkError::Explained(if first != second {
            message!("the controllers {} and {} both answer: give the node address of one", first, second)
        } else {
            message!(
                "two controllers answer to one address: give each its own `ADDRESS`, or connect to one alone"
            )
        }))
    }

    /// Asks again who is there, as is due after an upload or a silence. Tells whether that has changed.
    pub async fn identify_again(&mut self) -> Outcome<bool> {
        let dialect = self.identity.greeting_dialect();
        let answer = self.greet(dialect).await?;
        let told = Identity::read(&answer, self.line.answered_by, dialect, self.target())?;
        let now = self.with_model(told).await?;
        let has_changed = !now.is_same_as(&self.identity);
        self.identity = now;
        Ok(has_changed)
    }

    /// Where the controller has not shown its model, takes it for this one if it can be.
    pub fn assume(&mut self, target: Target) {
        if !self.identity.is_target_certain && target.dialect() == self.target().dialect() {
            self.identity.target = target;
        }
    }

    /// The two modern controllers list their modules at one address, in forms that cannot be confused.
    async fn with_model(&mut self, identity: Identity) -> Outcome<Identity> {
        const CONTATTO_MAP_BYTES: u32 = 0x200;
        const DOMINO_MAP_BYTES: u32 = 0x800;
        let ModuleTables::Contatto { map: start, .. } = Target::Mcp4.memory().module_tables else {
            return Ok(identity);
        };
        if identity.is_target_certain || identity.target.dialect() == Dialect::Classic {
            return Ok(identity);
        }
        let table = self.read_bytes(start..start + CONTATTO_MAP_BYTES).await?;
        let entries = || table.as_chunks::<2>().0.iter().filter(|&&entry| entry != [0, 0]);
        let (is_contatto, is_domino) = if entries().next().is_some() {
            let is_domino = table.as_chunks::<4>().0.iter().all(|&[_, unused, ..]| unused == 0)
                && entries().any(|&[_, high]| high == 0);
            (entries().all(|&[_, high]| (1..=4).contains(&(high >> 3 & 7))), is_domino)
        } else {
            (
                false,
                self.read_bytes(start + CONTATTO_MAP_BYTES..start + DOMINO_MAP_BYTES)
                    .await?
                    .iter()
                    .any(|&byte| byte != 0),
            )
        };
        let target = if is_contatto { Target::Mcp4 } else { Target::Dfcp4 };
        Ok(if is_contatto == is_domino {
            identity
        } else {
            Identity { target, is_target_certain: true, ..identity }
        })
    }
}
