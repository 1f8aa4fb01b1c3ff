//! The rules that a program is to keep, which are checked whenever the controller is at rest.

use morsetto_model::program::Formula;

use crate::system::Job;
use crate::{Event, Vm};

/// Something that is to be true of every run. A scenario writes it after `always`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    /// The condition is true.
    Holds(Formula),
    /// Neither condition comes on while the other is on, or sooner than this after the other went off.
    Pause {
        /// The two conditions.
        between: [Formula; 2],
        /// The shortest pause.
        milliseconds: u64,
    },
    /// The condition is never on for longer than this. A power cut ends it.
    EndsWithin {
        /// The condition.
        condition: Formula,
        /// The longest time.
        milliseconds: u64,
    },
}

impl Claim {
    /// Its one or two conditions.
    pub fn conditions(&self) -> &[Formula] {
        match self {
            Self::Holds(condition) | Self::EndsWithin { condition, .. } => std::slice::from_ref(condition),
            Self::Pause { between, .. } => between,
        }
    }
}

/// What is known of a condition from earlier moments.
#[derive(Clone, Copy, Default)]
struct Past {
    on_since: Option<u64>,
    went_off_at: Option<u64>,
}

#[derive(Clone)]
pub struct WatchedClaim {
    title: String,
    claim: Claim,
    pasts: [Past; 2],
    is_broken: bool,
}

impl Past {
    fn note(&mut self, is_on: bool, now: u64) {
        if is_on {
            self.on_since.get_or_insert(now);
        } else if self.on_since.take().is_some() {
            self.went_off_at = Some(now);
        }
    }
}

impl WatchedClaim {
    /// Takes the present values of its conditions, and tells whether it is broken now.
    fn observe(&mut self, values: [bool; 2], now: u64) -> bool {
        let earlier = self.pasts;
        let is_overdue = self.deadline().is_some_and(|deadline| deadline <= now);
        for (past, is_on) in self.pasts.iter_mut().zip(values) {
            past.note(is_on, now);
        }
        match self.claim {
            Claim::Holds(_) => !values[0],
            Claim::EndsWithin { .. } => is_overdue,
            Claim::Pause { milliseconds, .. } => [(0, 1), (1, 0)].into_iter().any(|(own, other)| {
                let has_come_on = values[own] && earlier[own].on_since.is_none();
                let is_too_soon = self.pasts[other].went_off_at.is_some_and(|off| now - off < milliseconds);
                values[own] && values[other] || has_come_on && is_too_soon
            }),
        }
    }

    /// The first moment at which its condition has been on for too long.
    fn deadline(&self) -> Option<u64> {
        let Claim::EndsWithin { milliseconds, .. } = self.claim else { return None };
        Some(self.pasts[0].on_since? + milliseconds + 1)
    }
}

impl Vm {
    /// Checks these claims from now on. Each has the title that [`Event::ClaimBroken`] gives it.
    pub fn set_claims(&mut self, claims: Vec<(String, Claim)>) {
        let mut old = std::mem::take(&mut self.claims);
        for (title, claim) in claims {
            for condition in claim.conditions() {
                self.observe(condition);
            }
            let same = old.iter().position(|each| each.title == title && each.claim == claim);
            let new = WatchedClaim { title, claim, pasts: Default::default(), is_broken: false };
            self.claims.push(same.map_or(new, |index| old.remove(index)));
        }
        self.settle();
    }

    /// The claims that are being checked, with their titles.
    pub fn claims(&self) -> impl Iterator<Item = (&str, &Claim)> {
        self.claims.iter().map(|each| (each.title.as_str(), &each.claim))
    }

    /// The position of the first claim that was broken when the controller last came to rest.
    pub fn broken_claim(&self) -> Option<usize> {
        self.claims.iter().position(|each| each.is_broken)
    }

    /// Everything is off while the power is.
    pub(crate) fn note_power_cut_in_claims(&mut self) {
        for past in self.claims.iter_mut().flat_map(|watched| &mut watched.pasts) {
            past.note(false, self.now);
        }
    }

    #[cold]
    pub(crate) fn check_claims(&mut self) {
        if !self.is_powered() || !self.is_at_rest() {
            return;
        }
        let mut claims = std::mem::take(&mut self.claims);
        for watched in &mut claims {
            let holds = |index| watched.claim.conditions().get(index).is_some_and(|each| self.holds(each));
            let is_broken = watched.observe([holds(0), holds(1)], self.now);
            if is_broken && !watched.is_broken {
                self.note(Event::ClaimBroken(watched.title.clone()));
            }
            watched.is_broken = is_broken;
        }
        let deadlines = claims.iter().filter_map(WatchedClaim::deadline);
        self.schedule(Job::CheckClaims, deadlines.filter(|&deadline| deadline > self.now).min());
        self.claims = claims;
    }
}
