//! Finding a controller, by reads only.

use morsetto_model::memory::ModuleTables;
use morsetto_model::{Dialect, Target};

use super::{Controller, Line, LinkError, Outcome, Wire};
use crate::message::Request;
use crate::transfer::{PROTOCOL_VERSION, SOFTWARE_MARK};

/// The factory settings first.
pub const BAUD_RATES: [u32; 7] = [115_200, 19_200, 9_600, 57_600, 38_400, 4_800, 2_400];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    pub target: Target,
    /// Stock firmware does not name its model: unless its module map shows it, the target is the caller's guess.
    pub is_target_certain: bool,
    pub is_software: bool,
    pub firmware: String,
    pub id: String,
}

impl std::fmt::Display for Identity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}{} ({})",
            self.target.title(),
            if self.is_target_certain { "" } else { ", assumed" },
            self.firmware
        )?;
        if self.id.is_empty() { Ok(()) } else { write!(f, " “{}”", self.id) }
    }
}

impl Identity {
    fn read(answer: &[u8], dialect: Dialect, preferred: Target) -> Outcome<Self> {
        let (versions, text) = answer.split_at(if dialect == Dialect::Modern { 4 } else { 0 });
        let characters = text.iter().take_while(|&&byte| byte != 0).map(|&byte| char::from(byte));
        let id = characters
            .map(|c| if c.is_control() { '\u{FFFD}' } else { c })
            .collect::<String>()
            .trim()
            .to_owned();
        let mut alike =
            [preferred].into_iter().chain(Target::ALL).filter(|target| target.dialect() == dialect);
        let stock = |firmware| Self {
            target: alike.next().unwrap_or(preferred),
            is_target_certain: false,
            is_software: false,
            firmware,
            id: id.clone(),
        };
        match *versions {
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
                })
            }
            [a, b, c, d] => Ok({ stock }(format!("FXP-XT, firmware {a}.{b} and {c}.{d}"))),
            _ => Ok({ stock }("FXP, version not told".to_owned())),
        }
    }
}

async fn identify<W: Wire>(line: &mut Line<W>, preferred: Target) -> Outcome<Identity> {
    // FXP-XT first: a software controller makes itself known there, whatever its target.
    let (answer, dialect) = match line.exchange(&Request::Identify, Dialect::Modern, false).await {
        Err(LinkError::NoAnswer) => {
            let classic = line.exchange(&Request::Identify, Dialect::Classic, false).await?;
            match line.exchange(&Request::Identify, Dialect::Modern, false).await {
                Err(LinkError::NoAnswer) => (classic, Dialect::Classic),
                answer => (answer?, Dialect::Modern),
            }
        }
        answer => (answer?, Dialect::Modern),
    };
    Identity::read(&answer, dialect, preferred)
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
        Ok(identity) => Controller { line, identity, allows_writes: false },
        Err(error) => return Err((line, error)),
    };
    match controller.tell_model().await {
        Ok(()) => Ok(controller),
        Err(error) => Err((controller.line, error)),
    }
}

impl<W: Wire> Controller<W> {
    /// Asks again who is there, as is due after an upload or a silence. Tells whether that has changed.
    pub async fn identify_again(&mut self) -> Outcome<bool> {
        let before = self.identity.clone();
        self.identity = match identify(&mut self.line, before.target).await? {
            now if (now.is_software, &now.firmware, &now.id) == (false, &before.firmware, &before.id) => {
                before.clone()
            }
            now => now,
        };
        self.tell_model().await?;
        Ok(self.identity != before)
    }

    /// The two modern controllers list their modules at one address, in forms that cannot be confused.
    async fn tell_model(&mut self) -> Outcome<()> {
        let ModuleTables::Contatto { map: start, .. } = Target::Mcp4.memory().module_tables else {
            return Ok(());
        };
        if self.identity.is_target_certain || self.target().dialect() == Dialect::Classic {
            return Ok(());
        }
        let table = self.read_bytes(start..start + 0x200).await?;
        let entries = || table.as_chunks::<2>().0.iter().filter(|&&entry| entry != [0, 0]);
        let is_contatto = entries().all(|&[_, high]| (1..=4).contains(&(high >> 3 & 7)));
        let is_domino = table.as_chunks::<4>().0.iter().all(|&[_, unused, ..]| unused == 0)
            && entries().any(|&[_, high]| high == 0);
        if entries().next().is_some() && is_contatto != is_domino {
            self.identity.target = if is_contatto { Target::Mcp4 } else { Target::Dfcp4 };
            self.identity.is_target_certain = true;
        }
        Ok(())
    }
}
