//! Several controllers on one time, exchanging their `NETWORK` words.

use std::collections::BTreeSet;

use morsetto_model::Place;

use crate::{Source, Vm};

const DEFAULT_NODES: u64 = 32;

/// One or more controllers that share one simulated time.
#[derive(Clone)]
pub struct Network {
    vms: Vec<Vm>,
    /// The words that each publishes.
    published: Vec<BTreeSet<Place>>,
}

impl Network {
    /// There must be one at least, and all at the same time.
    pub fn new(vms: Vec<Vm>) -> Self {
        let mut network = Self { vms, published: Vec::new() };
        network.survey();
        network
    }

    /// After a program has changed.
    pub(crate) fn survey(&mut self) {
        let words = |vm: &Vm| {
            vm.image
                .settings
                .network
                .iter()
                .flat_map(|&range| vm.map.places_in(range))
                .map(|place| Place::Word(place.first_byte() & !1))
                .collect()
        };
        self.published = self.vms.iter().map(words).collect();
    }

    /// The controllers, in the order that they were given.
    pub fn vms(&self) -> &[Vm] {
        &self.vms
    }

    pub(crate) fn vms_mut(&mut self) -> &mut [Vm] {
        &mut self.vms
    }

    /// Milliseconds since the simulation began.
    pub fn now(&self) -> u64 {
        self.vms[0].now
    }

    /// The [`Vm::work`] of all the controllers together.
    pub fn work(&self) -> u64 {
        self.vms.iter().map(Vm::work).sum()
    }

    /// Each pair of controllers that publish the same word, with the first such word.
    pub fn overlaps(&self) -> Vec<(usize, usize, Place)> {
        self.pairs()
            .filter_map(|(first, second)| {
                Some((first, second, *self.published[first].intersection(&self.published[second]).next()?))
            })
            .collect()
    }

    /// Each pair of controllers that publish under one node address.
    pub fn twins(&self) -> Vec<(usize, usize)> {
        let address = |index: usize| {
            self.vms[index].image.settings.address.filter(|_| !self.published[index].is_empty())
        };
        self.pairs()
            .filter(|&(first, second)| address(first).is_some() && address(first) == address(second))
            .collect()
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.vms.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
    }

    /// The manual gives three worst cases: 80 ms for 2 nodes, 340 ms for 2 that expect 32, and 1 s for 32.
    pub fn cycle_ms(&self) -> u64 {
        let present = self.vms.iter().filter(|vm| vm.map.has_words).count() as u64;
        let expected = self
            .vms
            .iter()
            .filter(|vm| vm.map.has_words)
            .map(|vm| vm.image.settings.network_nodes.map_or(DEFAULT_NODES, u64::from))
            .max();
        (56 + 66 * present + 26 * expected.unwrap_or(0).max(present)) / 3
    }

    /// The words that a controller holds otherwise than their publishers do.
    fn news_for(&self, receiver: usize) -> impl Iterator<Item = (Place, u16)> {
        let vm = &self.vms[receiver];
        let publishers = self
            .vms
            .iter()
            .zip(&self.published)
            .enumerate()
            .filter(move |&(index, _)| index != receiver && vm.map.has_words && vm.is_powered());
        publishers
            .flat_map(|(_, (publisher, words))| words.iter().map(|&word| (word, publisher.ram.get(word))))
            .filter(|&(word, value)| vm.ram.get(word) != value)
    }

    fn next_exchange(&self) -> Option<u64> {
        let has_news = self.vms.len() > 1
            && (0..self.vms.len()).any(|receiver| self.news_for(receiver).next().is_some());
        has_news.then(|| (self.now() / self.cycle_ms() + 1) * self.cycle_ms())
    }

    /// When something next happens by itself.
    pub fn next_due(&mut self) -> Option<u64> {
        self.next_exchange()
            .into_iter()
            .chain(self.vms.iter_mut().filter_map(|vm| vm.agenda.next_due()))
            .min()
    }

    /// Whether any controller waits at a breakpoint or between single steps.
    pub fn is_stopped(&self) -> bool {
        self.vms.iter().any(Vm::is_stopped)
    }

    /// As [`Vm::step`], for all together.
    #[inline]
    pub fn step(&mut self, until: u64) -> bool {
        if let [only] = &mut self.vms[..] {
            return only.step(until);
        }
        !self.is_stopped() && self.step_all(until, None)
    }

    /// `stepped` runs only its first wave.
    pub(crate) fn step_all(&mut self, until: u64, stepped: Option<usize>) -> bool {
        let (exchange, due) = (self.next_exchange(), self.next_due().filter(|&due| due <= until));
        let now = due.unwrap_or(until).max(self.now());
        let news: Vec<Vec<_>> = (0..self.vms.len())
            .filter(|_| exchange == Some(now))
            .map(|receiver| self.news_for(receiver).collect())
            .collect();
        for (index, vm) in self.vms.iter_mut().enumerate() {
            if stepped == Some(index) {
                vm.single_step_due(now)
            } else {
                vm.run_until(now)
            }
            vm.now = now;
        }
        self.vms.iter_mut().zip(news).for_each(|(vm, news)| vm.write_as(Source::Network, news));
        due.is_some()
    }
}
