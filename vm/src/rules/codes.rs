//! `SEND` and `BINARY`: the codes of the active inputs take turns.

use morsetto_model::program::CodeSender;

use super::{Wave, in_turn_after};
use crate::clock::SECOND_MS;
use crate::queue::Cause;

#[derive(Clone)]
pub struct SenderState {
    /// For each input, as it was last seen.
    is_active: Box<[bool]>,
    /// The input whose code was sent last.
    shown: Option<usize>,
}

impl SenderState {
    pub fn new(sender: &CodeSender) -> Self {
        Self { is_active: vec![false; sender.codes.len()].into(), shown: None }
    }
}

impl Wave<'_> {
    pub(super) fn codes(&mut self, sender: &CodeSender, state: &mut SenderState) {
        let has_new_code = self.send_new_codes(sender, state);
        let mut turns = in_turn_after(state.shown, sender.codes.len());
        let Some(next) = turns.find(|&index| state.is_active[index]) else {
            self.send_no_code(sender, state);
            return;
        };
        let code_of = |index: usize| {
            let (_, code) = sender.codes[index];
            u16::from(code)
        };
        let is_due = self.cause.includes(Cause::DUE);
        if !has_new_code {
            if is_due && state.shown != Some(next) {
                self.command(sender.output, code_of(next));
                state.shown = Some(next);
            } else if self.cause.includes(Cause::FORCED)
                && let Some(shown) = state.shown
            {
                self.put(sender.output, code_of(shown));
            }
        }
        if has_new_code || is_due {
            self.wake_at(sender.refresh_seconds.map(|seconds| self.now + SECOND_MS * u64::from(seconds)));
        }
    }

    /// An input that has just become active does not wait for its turn. Tells whether there was one.
    fn send_new_codes(&mut self, sender: &CodeSender, state: &mut SenderState) -> bool {
        let mut has_new_code = false;
        for (index, &(contact, code)) in sender.codes.iter().enumerate() {
            let is_active = self.ram.is_closed(contact);
            if is_active && !state.is_active[index] {
                self.command(sender.output, code.into());
                state.shown = Some(index);
                has_new_code = true;
            }
            state.is_active[index] = is_active;
        }
        has_new_code
    }

    /// With no input active, the output is 0.
    fn send_no_code(&mut self, sender: &CodeSender, state: &mut SenderState) {
        if state.shown.take().is_some() {
            self.command(sender.output, 0);
        } else if self.cause.includes(Cause::FORCED) && self.has_edges {
            self.put(sender.output, 0);
        }
        self.wake_at(None);
    }
}
