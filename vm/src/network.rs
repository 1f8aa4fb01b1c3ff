//! Several controllers on one time, exchanging their `NETWORK` words.

use morsetto_model::{Image, Place};

use crate::{Source, Vm};

/// How many controllers one expects if its program has no `NODESNUM`.
const DEFAULT_NODES: u64 = 32;

/// The words that a controller publishes, in order and each once.
fn published_words(vm: &Vm) -> Vec<Place> {
    let places = vm.image.settings.network.iter().flat_map(|&range| vm.map.places_in(range));
    let mut addresses: Vec<u32> = places.map(|place| place.first_byte() & !1).collect();
    addresses.sort_unstable();
    addresses.dedup();
    addresses.into_iter().map(Place::Word).collect()
}

/// One or more controllers that share one simulated time.
#[derive(Clone)]
pub struct Network {
    vms: Vec<Vm>,
    /// The words that each publishes.
    published: Vec<Vec<Place>>,
}

impl Network {
    /// There must be one at least, and all at the same time.
    pub fn new(vms: Vec<Vm>) -> Self {
        let published = vms.iter().map(published_words).collect();
        Self { vms, published }
    }

    /// See [`Vm::reload`].
    pub(crate) fn reload(&mut self, controller: usize, image: Image) {
        self.vms[controller].reload(image);
        self.published = self.vms.iter().map(published_words).collect();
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
        let mut overlaps = Vec::new();
        for (first, second) in self.pairs() {
            let is_shared = |word: &&Place| self.published[second].binary_search(word).is_ok();
            if let Some(&word) = self.published[first].iter().find(is_shared) {
                overlaps.push((first, second, word));
            }
        }
        overlaps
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
        let mut present = 0;
        let mut expected = 0;
        for vm in self.vms.iter().filter(|vm| vm.map.has_words) {
            present += 1;
            expected = expected.max(vm.image.settings.network_nodes.map_or(DEFAULT_NODES, u64::from));
        }
        // The linear formula that goes through those three.
        (56 + 66 * present + 26 * expected.max(present)) / 3
    }

    /// The words that other controllers publish, and that this one holds another value of.
    fn news_for(&self, receiver: usize) -> impl Iterator<Item = (Place, u16)> {
        let vm = &self.vms[receiver];
        let is_listening = vm.map.has_words && vm.is_powered();
        let publishers = (0..self.vms.len()).filter(move |&publisher| is_listening && publisher != receiver);
        publishers
            .flat_map(|publisher| self.published_values(publisher))
            .filter(|&(word, value)| vm.ram.get(word) != value)
    }

    fn published_values(&self, publisher: usize) -> impl Iterator<Item = (Place, u16)> {
        let ram = &self.vms[publisher].ram;
        self.published[publisher].iter().map(|&word| (word, ram.get(word)))
    }

    /// The start of the next cycle, if there is anything to exchange.
    fn next_exchange(&self) -> Option<u64> {
        let has_news = self.vms.len() > 1
            && (0..self.vms.len()).any(|receiver| self.news_for(receiver).next().is_some());
        has_news.then(|| (self.now() / self.cycle_ms() + 1) * self.cycle_ms())
    }

    /// When something next happens by itself.
    pub fn next_due(&mut self) -> Option<u64> {
        let exchange = self.next_exchange();
        let own_times = self.vms.iter_mut().filter_map(|vm| vm.agenda.next_due());
        own_times.chain(exchange).min()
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

    /// Brings all controllers to the next instant. The controller `stepped` runs only its first wave.
    pub(crate) fn step_all(&mut self, until: u64, stepped: Option<usize>) -> bool {
        let exchange = self.next_exchange();
        let due = self.next_due().filter(|&due| due <= until);
        let now = due.unwrap_or(until).max(self.now());
        // The words travel as they were before this instant.
        let mut news: Vec<Vec<_>> = Vec::new();
        if exchange == Some(now) {
            news = (0..self.vms.len()).map(|receiver| self.news_for(receiver).collect()).collect();
        }
        for (index, vm) in self.vms.iter_mut().enumerate() {
            if stepped == Some(index) {
                vm.single_step_due(now);
            } else {
                vm.run_until(now);
            }
            vm.now = now;
        }
        for (vm, words) in self.vms.iter_mut().zip(news) {
            vm.write_as(Source::Network, words);
        }
        due.is_some()
    }
}
