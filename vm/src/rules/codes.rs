//! `SEND` and `BINARY`: the codes of the active inputs take turns.

use morsetto_model::program::CodeSender;

use super::Wave;
use crate::waves::Cause;

#[derive(Clone)]
pub struct SenderState {
    is_active: Box<[bool]>,
    shown: Option<usize>,
}

impl SenderState {
    pub fn new(sender: &CodeSender) -> Self {
        Self { is_active: vec![false; sender.codes.len()].into(), shown: None }
    }
}

impl Wave<'_> {
    pub(super) fn codes(&mut self, sender: &CodeSender, state: &mut SenderState) {
        let mut is_new = false;
        for (index, &(contact, code)) in sender.codes.iter().enumerate() {
            let is_active = self.ram.is_closed(contact);
            if !std::mem::replace(&mut state.is_active[index], is_active) && is_active {
                self.command(sender.output, code.into());
                (state.shown, is_new) = (Some(index), true);
            }
        }
        let count = sender.codes.len();
        let after_shown = state.shown.map_or(0, |shown| shown + 1);
        let Some(next) = (after_shown..count).chain(0..after_shown).find(|&index| state.is_active[index])
        else {
            if state.shown.take().is_some() {
                self.command(sender.output, 0);
            } else if self.cause.includes(Cause::FORCED) && self.has_edges {
                self.put(sender.output, 0);
            }
            return self.wake_at(None);
        };
        let is_due = self.cause.includes(Cause::DUE);
        if !is_new && is_due && state.shown != Some(next) {
            self.command(sender.output, sender.codes[next].1.into());
            state.shown = Some(next);
        } else if let Some(shown) = state.shown.filter(|_| !is_new && self.cause.includes(Cause::FORCED)) {
            self.put(sender.output, sender.codes[shown].1.into());
        }
        if is_new || is_due {
            self.wake_at(sender.refresh_seconds.map(|seconds| self.now + 1000 * u64::from(seconds)));
        }
    }
}
