//! Finding a controller, by reads only.

use morsetto_locale::{Message, message};
use morsetto_model::memory::ModuleTables;
use morsetto_model::{Dialect, Target};

use super::identity::stock_firmware;
use super::modules::contatto_width;
use super::{Controller, Identity, Line, LinkError, Outcome, Wire};
use crate::fxp::ANY_NODE;

/// The baud rates that a search tries, the factory settings first.
pub const BAUD_RATES: [u32; 7] = [115_200, 19_200, 9_600, 57_600, 38_400, 4_800, 2_400];
/// The lengths of the module map of an MCP 4 and of a DFCP 4.
const CONTATTO_MAP_BYTES: u32 = 0x200;
const DOMINO_MAP_BYTES: u32 = 0x800;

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
        if let Some(baud) = baud
            && line.wire.baud() != Some(baud)
        {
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
        Ok(identity) => Controller { line, identity, allows_writes: false, moved_window: None, search: None },
        Err(error) => return Err((line, error)),
    };
    match controller.finish_connecting().await {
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
    async fn finish_connecting(&mut self) -> Outcome<()> {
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

    /// Makes the model certain, if stock modern firmware shows it by its module map.
    async fn with_model(&mut self, identity: Identity) -> Outcome<Identity> {
        if identity.is_target_certain || identity.target.dialect() == Dialect::Classic {
            return Ok(identity);
        }
        Ok(match self.model_by_module_map().await? {
            Some(target) => Identity { target, is_target_certain: true, ..identity },
            None => identity,
        })
    }

    /// The two modern controllers list their modules at one address, in forms that cannot be confused.
    async fn model_by_module_map(&mut self) -> Outcome<Option<Target>> {
        let ModuleTables::Contatto { map: start, .. } = Target::Mcp4.memory().module_tables else {
            return Ok(None);
        };
        let table = self.read_bytes(start..start + CONTATTO_MAP_BYTES).await?;
        if table.iter().any(|&byte| byte != 0) {
            return Ok(model_of_map(&table));
        }
        // Only the DFCP 4's map goes on beyond this.
        let rest = self.read_bytes(start + CONTATTO_MAP_BYTES..start + DOMINO_MAP_BYTES).await?;
        Ok(rest.iter().any(|&byte| byte != 0).then_some(Target::Dfcp4))
    }
}

/// Tells the model from a module map that is not empty.
fn model_of_map(table: &[u8]) -> Option<Target> {
    // An MCP 4 has two bytes for each module, and the second always tells a width.
    let (pairs, _) = table.as_chunks::<2>();
    let second_bytes = || pairs.iter().filter(|&&pair| pair != [0, 0]).map(|&[_, second]| second);
    let is_contatto = second_bytes().all(|byte| (1..=4).contains(&contatto_width(byte)));

    // A DFCP 4 has four, and leaves the second unused.
    let (entries, _) = table.as_chunks::<4>();
    let is_domino =
        entries.iter().all(|&[_, unused, ..]| unused == 0) && second_bytes().any(|byte| byte == 0);

    match (is_contatto, is_domino) {
        (true, false) => Some(Target::Mcp4),
        (false, true) => Some(Target::Dfcp4),
        _ => None,
    }
}
