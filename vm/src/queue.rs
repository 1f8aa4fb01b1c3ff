//! The nodes that wait for the next wave.

/// Why a node has been woken: a set of flags.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Cause(u8);

impl Cause {
    const NONE: Self = Self(0);
    /// Something that it watches has changed.
    pub const INPUT: Self = Self(1);
    /// Its time has come.
    pub const DUE: Self = Self(2);
    /// It must give its result afresh, as at power-up.
    pub const FORCED: Self = Self(4);
    /// It oscillates. Having a cause already, it is not queued again.
    const HALTED: Self = Self(8);

    pub fn includes(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone)]
pub struct Queue {
    /// For each node.
    causes: Vec<Cause>,
    woken: Vec<u32>,
}

impl Queue {
    pub fn new(nodes: usize) -> Self {
        Self { causes: vec![Cause::NONE; nodes], woken: Vec::new() }
    }

    pub fn wake(&mut self, node: usize, cause: Cause) {
        let known = self.causes[node];
        if known == Cause::NONE {
            self.woken.push(node as u32);
        }
        self.causes[node] = known.with(cause);
    }

    pub fn is_empty(&self) -> bool {
        self.woken.is_empty()
    }

    /// The nodes that wait for a wave, as they do while the program is held.
    pub fn waiting(&self) -> impl Iterator<Item = usize> {
        self.woken.iter().map(|&node| node as usize)
    }

    /// Takes each node with its cause, in the order that they were woken.
    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, Cause)> {
        self.woken.drain(..).map(|node| (node as usize, std::mem::take(&mut self.causes[node as usize])))
    }

    /// Keeps nodes out of the queue until [`Self::release`].
    pub fn halt(&mut self, nodes: impl Iterator<Item = usize>) {
        for node in nodes {
            self.causes[node] = Cause::HALTED;
        }
        self.woken.retain(|&node| self.causes[node as usize] != Cause::HALTED);
    }

    pub fn release(&mut self, node: usize) {
        self.causes[node] = Cause::NONE;
    }
}
