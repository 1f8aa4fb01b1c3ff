//! A program that drives the plant, round by round.

use std::collections::{BTreeMap, BTreeSet};

use morsetto_model::program::Port;
use morsetto_model::{Image, Place};
use morsetto_vm::{Health, Vm};

use super::claim::wait_out_hold;
use super::driven::{can_switch_off, driven_places, is_output, latch_points, written_bits};
use super::followed::{Followed, FollowedClock, bytes_of, read_chip_clock};
use super::locks::locked_bits;
use super::look_ahead::look_ahead;
use super::start::{Occasion, Start, Survey, retained_places};
use super::switching::{Round, STALE_MS, Switcher};
use super::{Claim, Field, HandBack, Memo, Orders, Plan, Runner, TakeoverError, check};
use crate::host::{Controller, LinkError, Progress, Wire};
use crate::message::Request;

/// What the vm is running. It starts anew when the vm restarts, as after an upload.
struct Program {
    image: Image,
    powered_at: Option<u64>,
    polled: Vec<Port>,
    driven: BTreeSet<Place>,
    followed: Followed,
    /// What outlasts a power cut: the retained places and the scheduler.
    lasting: BTreeSet<Place>,
    switcher: Switcher,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    /// The last round ended at this time.
    Steady(u64),
    /// Rounds have been missed.
    Interrupted,
    /// Rounds have been missed, and the program must go on from the plant's state and not from its own.
    OutOfStep,
}

struct Prepared {
    plan: Plan,
    survey: Survey,
    start: Start,
    memo: Memo,
}

pub struct Run<R> {
    pub runner: R,
    memo: Memo,
    pub claim: Claim,
    program: Option<Program>,
    clock: FollowedClock,
    pace: Pace,
    /// See [`Claim::parting_requests`].
    pub parting_requests: Vec<Request>,
    /// The report of a hand-back that did not end the run, until it has been told.
    pub early_hand_back: Option<HandBack>,
}

impl<R: Runner> Run<R> {
    pub fn new(runner: R) -> Self {
        Self {
            runner,
            memo: Memo::default(),
            claim: Claim::default(),
            program: None,
            clock: FollowedClock::default(),
            pace: Pace::Interrupted,
            parting_requests: Vec::new(),
            early_hand_back: None,
        }
    }

    /// Waits out a hold that nobody renews, and works out what a takeover would do.
    pub async fn plan<W: Wire>(
        controller: &mut Controller<W>,
        runner: &mut R,
        progress: impl Progress,
    ) -> Result<Plan, TakeoverError> {
        Ok(Self::prepare(controller, runner, progress).await?.plan)
    }

    async fn prepare<W: Wire>(
        controller: &mut Controller<W>,
        runner: &mut R,
        progress: impl Progress,
    ) -> Result<Prepared, TakeoverError> {
        let image = runner.with_vm(controller.now_ms(), |vm| vm.image().clone());
        let polled = check(controller, &image).await?;
        wait_out_hold(controller, progress).await?;
        let survey =
            Survey::read(controller, &mut Claim::default(), &image, polled, &BTreeMap::new()).await?;
        let mut memo = runner.memo().about(&controller.identity, &survey.polled);
        let driven = Vec::from_iter(survey.driven_places());
        if runner.takes_locked_outputs() {
            let is_locked =
                |&&place: &&Place| locked_bits(controller.map(), &survey.mirror, place).unwrap_or(0) != 0;
            memo.taken.extend(driven.iter().filter(is_locked).map(|&place| (place, 0)));
        }
        let inherited = Claim::inherited(&memo.taken);
        inherited.refuse_foreign_locks(controller.map(), &survey.mirror, &driven)?;
        let mut leftovers = Vec::new();
        if !inherited.is_empty() {
            let mirror = controller.mirror(Claim::bytes(controller.map(), &inherited.places())).await?;
            leftovers = inherited.leftovers(controller.map(), &mirror, &driven);
        }
        let vm = runner.with_vm(controller.now_ms(), |vm| vm.clone());
        let start = Start::choose(&vm, &survey, &memo.seen.iter().copied().collect(), Occasion::Takeover);
        Ok(Prepared { plan: Plan::new(&vm, &survey, &start, &leftovers), survey, start, memo })
    }

    /// Holds the controller and starts the program, if that does no more than `agreed` says.
    /// After a failure the claim has what must be handed back.
    pub async fn begin<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        agreed: &Plan,
    ) -> Result<(), TakeoverError> {
        // The plan has waited already, so a hold that is there now is a new one.
        let Prepared { plan, survey, start, memo } =
            match Self::prepare(controller, &mut self.runner, |_, _| false).await {
                Err(TakeoverError::Link(LinkError::Cancelled)) => return Err(TakeoverError::Held),
                outcome => outcome?,
            };
        if !agreed.covers(&plan) {
            return Err(TakeoverError::PlantChanged);
        }
        self.claim = Claim::inherited(&memo.taken);
        self.memo = memo;
        self.take(controller, &survey.image, &start.driven_places(&survey)).await?;
        self.start(controller, &survey, &start);
        Ok(())
    }

    /// Takes what the program drives, and gives back whatever else is taken.
    async fn take<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        image: &Image,
        driven: &BTreeSet<Place>,
    ) -> Result<(), TakeoverError> {
        if driven.is_empty() {
            return self.hand_back_meanwhile(controller).await;
        }
        let places = Vec::from_iter(driven.iter().copied());
        self.claim.give_up_all_but(controller, &places).await?;
        let store = |claim: &Claim| self.runner.keep_memo(Memo { taken: claim.owed(), ..self.memo.clone() });
        self.claim.take(controller, &places, |place| can_switch_off(image, place), store).await
    }

    /// The run goes on, but for now has nothing that it could drive.
    async fn hand_back_meanwhile<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
    ) -> Result<(), TakeoverError> {
        if !self.claim.is_empty() {
            self.early_hand_back = Some(self.claim.hand_back(controller).await?.ok_or(TakeoverError::Held)?);
            self.keep_memo();
        }
        Ok(())
    }

    fn start<W: Wire>(&mut self, controller: &Controller<W>, survey: &Survey, start: &Start) {
        let now = controller.now_ms();
        let powered_at = self.runner.with_vm(now, |vm| {
            // Yet another upload may have come. The next round sees that.
            let is_same = *vm.image() == survey.image;
            if is_same {
                start.apply(vm, survey);
            }
            vm.powered_at().filter(|_| is_same)
        });
        let driven: BTreeSet<Place> = self.claim.places().into_iter().collect();
        let held = survey.memory.iter().chain(&survey.driven).filter(|(place, _)| driven.contains(place));
        let switcher = Switcher::new(held.map(|(&place, &value)| (place, value)).collect());
        // Where the controller's own program runs on, it keeps changing the places that ours writes too.
        let is_held = survey.holds_controller();
        let written = written_bits(&survey.image);
        let is_followed = |place: &Place| {
            !driven.contains(place) && (is_held || !place.bits().any(|bit| written.contains(&bit)))
        };
        let followed = survey.memory.keys().chain(&survey.times_in_place).copied().filter(is_followed);
        let seen = survey.memory.iter().chain(&survey.times).map(|(&place, &value)| (place, value)).collect();
        self.program = Some(Program {
            image: survey.image.clone(),
            powered_at,
            polled: survey.polled.clone(),
            followed: Followed::new(seen, followed),
            lasting: retained_places(&survey.image).into_iter().chain(survey.times.keys().copied()).collect(),
            switcher,
            driven,
        });
        self.pace = Pace::Steady(now);
        self.parting_requests = self.claim.parting_requests(controller.map(), &survey.mirror);
        self.keep_memo();
    }

    pub fn keep_memo(&mut self) {
        if let Some(program) = &self.program {
            self.memo.seen =
                program.seen().into_iter().filter(|(place, _)| program.lasting.contains(place)).collect();
        }
        self.memo.taken = self.claim.owed();
        self.runner.keep_memo(self.memo.clone());
    }

    /// The real outputs that were on at the last look, or may have come on since.
    pub fn outputs_left_on(&self) -> Vec<Place> {
        let Some(program) = &self.program else { return Vec::new() };
        let may_be_on = |place: &Place| {
            is_output(program.image.target.memory(), *place) && program.switcher.known(*place) != Some(0)
        };
        self.claim.places().into_iter().filter(may_be_on).collect()
    }

    /// Tells the program that it is cut off from the plant, by a bus fault.
    pub fn interrupt(&mut self, now: u64) {
        if let Pace::Steady(_) = self.pace {
            self.pace = Pace::Interrupted;
            self.runner.with_vm(now, |vm| vm.adopt_health(None, Health::Failed));
        }
    }

    /// Reads the plant, runs the program, and sends what has changed.
    pub async fn round<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        is_stopping: &dyn Fn() -> bool,
    ) -> Result<(), TakeoverError> {
        if self.has_restarted(controller.now_ms()) {
            self.start_again(controller, Occasion::Upload).await?;
        }
        match self.pace {
            Pace::Steady(at) if controller.now_ms() - at > STALE_MS => return Err(TakeoverError::TooSlow),
            Pace::Steady(_) => {}
            Pace::Interrupted | Pace::OutOfStep => self.resume(controller).await?,
        }
        self.drive(controller, is_stopping).await?;
        self.pace = Pace::Steady(controller.now_ms());
        Ok(())
    }

    fn has_restarted(&mut self, now: u64) -> bool {
        let program = self.program.as_ref();
        self.runner.with_vm(now, |vm| program.is_none_or(|program| !program.is_in(vm)))
    }

    async fn start_again<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        occasion: Occasion,
    ) -> Result<(), TakeoverError> {
        let image = self.runner.with_vm(controller.now_ms(), |vm| vm.image().clone());
        // A controller that was not held is as up to date as at a first takeover.
        let occasion =
            if self.claim.is_empty() && occasion == Occasion::Upload { Occasion::Takeover } else { occasion };
        let mut driven = driven_places(&image);
        if !driven.is_empty() {
            driven.extend(
                latch_points(&image).into_iter().filter(|latch| self.claim.taken.contains_key(latch)),
            );
        }
        let taken = async {
            let polled = check(controller, &image).await?;
            self.take(controller, &image, &driven).await.map(|()| polled)
        };
        let polled = match taken.await {
            // This may last, and the old program's outputs must not stand still meanwhile.
            Err(
                error @ (TakeoverError::Locked(_)
                | TakeoverError::Link(LinkError::Cannot(_) | LinkError::Explained(_))),
            ) => {
                self.hand_back_meanwhile(controller).await?;
                return Err(error);
            }
            outcome => outcome?,
        };
        let seen = self.program.as_ref().map(Program::seen).unwrap_or_default();
        let survey = Survey::read(controller, &mut self.claim, &image, polled, &seen).await?;
        let vm = self.runner.with_vm(controller.now_ms(), |vm| vm.clone());
        let start = Start::choose(&vm, &survey, &seen, occasion);
        if start.shared_latches.iter().any(|latch| !driven.contains(latch)) {
            driven.extend(&start.shared_latches);
            self.take(controller, &image, &driven).await?;
        }
        self.start(controller, &survey, &start);
        Ok(())
    }

    /// Goes on where the program is, if the controller was kept off all along and nothing would come on.
    async fn resume<W: Wire>(&mut self, controller: &mut Controller<W>) -> Result<(), TakeoverError> {
        let Some(program) = &self.program else { return Ok(()) };
        let map = controller.map();
        let driven = self.claim.places();
        let plant = controller
            .mirror([Field::bytes(map, &program.polled), Claim::bytes(map, &driven)].concat())
            .await?;
        let now = controller.now_ms();
        let mut trial = self.runner.with_vm(now, |vm| vm.clone());
        end_bus_fault(&mut trial, &driven);
        Field::of(&plant, map, &program.polled).apply_beside(&mut trial, &program.driven);
        // The program has gone by frozen inputs meanwhile, and may have missed a stop.
        let starts_something = !look_ahead(trial, &plant.values(&driven).collect()).started.is_empty();
        if starts_something || !self.claim.is_intact(map, &plant) || self.claim.is_hold_overdue(now) {
            self.pace = Pace::OutOfStep;
        }
        if self.pace == Pace::OutOfStep {
            return self.start_again(controller, Occasion::Return).await;
        }
        self.runner.with_vm(now, |vm| end_bus_fault(vm, &driven));
        Ok(())
    }

    async fn drive<W: Wire>(
        &mut self,
        controller: &mut Controller<W>,
        is_stopping: &dyn Fn() -> bool,
    ) -> Result<(), TakeoverError> {
        let Some(program) = &mut self.program else { return Ok(()) };
        let map = controller.map();
        self.claim.renew(controller).await?;
        let clock =
            if self.clock.is_due(controller.now_ms()) { read_chip_clock(controller).await? } else { None };

        let read_at = controller.now_ms();
        let followed = program.followed.due(read_at);
        let bytes = [
            Field::bytes(map, &program.polled),
            Claim::bytes(map, &self.claim.places()),
            bytes_of(&followed).collect(),
        ];
        let plant = controller.mirror(bytes.concat()).await?;
        if !self.claim.is_intact(map, &plant) {
            return Err(TakeoverError::Lapsed);
        }
        let field = Field::of(&plant, map, &program.polled);
        let mut has_new_values = false;
        let orders = self.runner.with_vm(controller.now_ms(), |vm| {
            if !program.is_in(vm) {
                return None;
            }
            if let Some(chip) = clock {
                self.clock.follow(vm, chip);
            }
            let mut changes = program.followed.changes(&followed, &plant);
            has_new_values = !changes.is_empty();
            changes.extend(program.switcher.outside_changes(map, &plant));
            vm.write(changes);
            field.apply_beside(vm, &program.driven);
            Some(Orders::of_places(vm, &program.driven))
        });
        let Some(orders) = orders else { return Ok(()) };
        let is_cut_off = |port| field.is_cut_off(port);
        let round = Round { plant: &plant, read_at, is_cut_off: &is_cut_off, is_stopping };
        program.switcher.switch(controller, &mut self.claim, orders, round).await?;
        self.parting_requests = self.claim.parting_requests(map, &plant);
        if has_new_values {
            self.keep_memo();
        }
        Ok(())
    }
}

fn end_bus_fault(vm: &mut Vm, driven: &[Place]) {
    // At the end of a real bus fault a DFCP 4 takes its modules' old values back. This was none.
    let wanted: Vec<_> = driven.iter().map(|&place| (place, vm.read(place))).collect();
    vm.adopt_health(None, Health::Good);
    let undone: Vec<_> = wanted.into_iter().filter(|&(place, value)| vm.read(place) != value).collect();
    vm.write(undone);
    // Commands from the time of the break are stale.
    vm.take_sent();
}

impl Program {
    /// What the controller's memory held at the last look, with what we have written there since.
    fn seen(&self) -> BTreeMap<Place, u16> {
        let now = |(&place, &value): (&Place, &u16)| (place, self.switcher.known(place).unwrap_or(value));
        self.followed.seen.iter().map(now).collect()
    }

    fn is_in(&self, vm: &Vm) -> bool {
        // Compared by address, because this is asked in every round.
        std::ptr::eq(&**vm.image(), &*self.image) && vm.powered_at() == self.powered_at
    }
}
