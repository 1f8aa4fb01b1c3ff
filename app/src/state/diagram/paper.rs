//! Fits a rung on paper, where it cannot scroll. Widths are in CSS pixels, and are generous guesses at style/diagram.css.

use super::{Labels, Network, Rung};

/// Between the rails, on A4.
const PAGE: usize = 640;
const LETTER: usize = 8;
const WIRES: usize = 16;
const NARROWEST_CONTACT: usize = 56;
const WIDEST_BOX: usize = 260;
/// The mark where a line goes on in the next.
const LINK: usize = 48;

/// A rung as lines, each of which goes on in the next. The coil ends the last.
pub struct Lines<'a> {
    pub lines: Vec<&'a [Network]>,
    /// Below 1 if a part is too wide even for a line of its own.
    pub scale: f64,
}

fn text_width(text: &str) -> usize {
    (text.chars().count() + 1) * LETTER
}

fn width(network: &Network, labels: &Labels) -> usize {
    let parts = network.parts().into_iter().map(|part| width(part, labels));
    let own = match network {
        Network::Series(_) => return parts.sum(),
        Network::Switch(switch) => {
            text_width(&labels.place(switch.contact.bit.into()).short()).max(NARROWEST_CONTACT)
        }
        Network::Condition { term, is_negated } => {
            text_width(&labels.condition(*term, *is_negated)).min(WIDEST_BOX)
        }
        Network::Parallel(_) => parts.max().unwrap_or(0),
        Network::Either(_) => parts.max().unwrap_or(0) + WIDEST_BOX,
        Network::Block(block) => {
            let terminal = block.inputs.iter().map(|(name, _)| text_width(name)).max();
            let text = block.details.iter().chain([&block.title]).map(|line| text_width(line)).max();
            parts.max().unwrap_or(0) + terminal.unwrap_or(0) + text.unwrap_or(0).min(WIDEST_BOX)
        }
    };
    own + WIRES
}

impl Rung {
    pub fn on_paper(&self, labels: &Labels) -> Lines<'_> {
        let parts = match &self.network {
            Network::Series(parts) => parts.as_slice(),
            other => std::slice::from_ref(other),
        };
        let coil = self.output.map_or(0, |place| text_width(&labels.place(place).short()) + WIRES);
        let mut lines = Vec::new();
        let mut first = 0;
        let mut used = 0;
        let mut widest = PAGE;
        for (index, part) in parts.iter().enumerate() {
            let own = width(part, labels);
            let ending = if index + 1 == parts.len() { coil.max(LINK) } else { LINK };
            if index > first && used + own + ending > PAGE {
                lines.push(&parts[first..index]);
                first = index;
                used = LINK;
            }
            used += own;
            widest = widest.max(used + ending);
        }
        lines.push(&parts[first..]);
        Lines { lines, scale: PAGE as f64 / widest as f64 }
    }
}
