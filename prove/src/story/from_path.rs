//! Makes a story of a path through the machine.

use std::collections::BTreeSet;

use jiff::civil::{Date, Weekday};
use jiff::{SignedDuration, ToSpan};
use morsetto_model::Place;
use morsetto_vm::DateTime;
use rustc_hash::FxHashMap;

use super::timing::Timing;
use super::{Step, Story};
use crate::machine::calendar::{Calendar, DAY_MINUTES, MINUTE_MS, all_days};
use crate::machine::{Event, Machine, Precision};
use crate::search::Move;
use crate::subject::USUAL_START;

/// A path that cannot happen, with the countdowns whose times say so.
pub struct Unreal(pub BTreeSet<usize>);

/// The same steps from one or more starts. None of them has been replayed yet.
pub fn stories_of(machine: &Machine, path: &[Move], tracked: &BTreeSet<usize>) -> Result<Vec<Story>, Unreal> {
    let timing = Timing::of(machine, path);
    let moments = timing.moments().ok_or_else(|| Unreal(timing.conflict(tracked)))?;
    let mut world = World { machine, field: FxHashMap::default() };
    let given = world.new_inputs(&path[0].values, |_| true);
    let mut steps = Vec::new();
    for (each, times) in path[1..].iter().zip(moments.windows(2)) {
        let wait = (times[1] - times[0]) as u64;
        match steps.last_mut() {
            _ if wait == 0 => {}
            Some(Step::Wait(so_far)) => *so_far += wait,
            _ => steps.push(Step::Wait(wait)),
        }
        world.add_steps(each, &mut steps);
    }
    let has_sun = machine.countdowns.iter().any(|countdown| countdown.precision == Precision::Unknown);
    let starts = match &machine.calendar {
        Some(calendar) => start_of(calendar, machine, path, moments[0]).into_iter().collect(),
        None if has_sun => vec![USUAL_START, USUAL_START.start_of_day()],
        None => vec![USUAL_START],
    };
    Ok(starts.into_iter().map(|start| Story { start, given: given.clone(), steps: steps.clone() }).collect())
}

struct World<'a> {
    machine: &'a Machine<'a>,
    /// The inputs as the story has left them, whatever the controller can see of that.
    field: FxHashMap<Place, u16>,
}

impl World<'_> {
    fn is_input(&self, place: Place) -> bool {
        self.machine.question.subjects[0].is_input(place)
    }

    fn is_assumed(&self, place: Place) -> bool {
        place.bits().any(|bit| self.machine.question.is_assumed_input(bit))
    }

    /// Whether an input's module answers, after the parts that a move changes have changed.
    fn is_reached(&self, place: Place, values: &[bool], is_after: bool) -> bool {
        let module = place.bits().next().and_then(|bit| self.machine.question.subjects[0].module_of(bit));
        let mut on_the_way =
            self.machine.parts.iter().filter(|part| part.port.is_none() || part.port == module);
        !on_the_way.any(|part| {
            values[usize::from(part.has_failed.now().0)] != (is_after && values[usize::from(part.changes.0)])
        })
    }

    /// The wanted inputs whose chosen value is not in the field yet.
    fn new_inputs(&mut self, values: &[bool], is_wanted: impl Fn(Place) -> bool) -> Vec<(Place, u16)> {
        let inputs =
            self.machine.free_places.iter().filter(|&&place| self.is_input(place) && is_wanted(place));
        let mut changes: Vec<_> =
            inputs.map(|&place| (place, self.machine.chosen_value(place, values))).collect();
        changes.retain(|&(place, value)| self.field.insert(place, value).unwrap_or(0) != value);
        changes
    }

    fn add_steps(&mut self, Move { relation, values }: &Move, steps: &mut Vec<Step>) {
        let machine = self.machine;
        let those = |is_wanted: &dyn Fn(Place) -> bool| {
            machine.free_places.iter().copied().filter(|&place| is_wanted(place)).collect::<Vec<_>>()
        };
        // Behind a silent module the field must move too, to keep to the assumptions.
        let unseen = those(&|place| self.is_assumed(place) && !self.is_reached(place, values, false));
        match relation.transition.event {
            Event::Due => {}
            Event::Change => {
                let places = those(&|place| !self.is_input(place) || self.is_reached(place, values, false));
                let mut changes: Vec<_> =
                    places.into_iter().map(|place| (place, machine.chosen_value(place, values))).collect();
                changes.retain(|&(place, value)| machine.present_value(place, values) != value);
                self.field.extend(changes.iter().copied());
                changes.extend(self.new_inputs(values, |place| unseen.contains(&place)));
                steps.push(Step::Set(changes));
            }
            Event::PowerUp => {
                let wanted = [those(&|place| self.is_reached(place, values, false)), unseen].concat();
                steps.push(Step::Restart(self.new_inputs(values, |place| wanted.contains(&place))));
            }
            Event::Fault => {
                let back = those(&|place| {
                    !self.is_reached(place, values, false) && self.is_reached(place, values, true)
                });
                if !back.is_empty() {
                    let wanted = [back, unseen].concat();
                    steps.push(Step::Set(self.new_inputs(values, |place| wanted.contains(&place))));
                }
                for part in machine.parts.iter().filter(|part| values[usize::from(part.changes.0)]) {
                    let had_failed = values[usize::from(part.has_failed.now().0)];
                    steps.push(if had_failed { Step::Restore(part.port) } else { Step::Fail(part.port) });
                }
            }
        }
        steps.pop_if(|step| *step == Step::Set(Vec::new()));
    }
}

/// What a path needs of one of the days that it passes.
#[derive(Default)]
struct DayNeeds {
    kind: Vec<bool>,
    /// Whether summer time begins, if the path is there to see it.
    begins_summer: Option<bool>,
    ends_summer: Option<bool>,
}

fn is_last_sunday_of(month: i8, day: Date) -> bool {
    day.month() == month && day.weekday() == Weekday::Sunday && day.day() + 7 > day.days_in_month()
}

/// A real moment from which the calendar does what the path says. `offset` is how far into its first segment that is.
fn start_of(calendar: &Calendar, machine: &Machine, path: &[Move], offset: i64) -> Option<DateTime> {
    const MARCH: i8 = 3;
    const OCTOBER: i8 = 10;
    let (first_segment, kind) = calendar.position_in(&path[0].values);
    let mut days = vec![DayNeeds { kind, ..DayNeeds::default() }];
    let ends = machine.countdowns[calendar.countdown].ends;
    for Move { relation, values } in path
        .iter()
        .filter(|each| each.relation.transition.event == Event::Due && each.values[usize::from(ends.0)])
    {
        let end = calendar.end_of(calendar.position_in(values).0);
        let today = days.last_mut()?;
        if let Some((choice, _)) =
            calendar.shift.filter(|(_, has_shifted)| !values[usize::from(has_shifted.now().0)])
        {
            let shifts = Some(values[usize::from(choice.0)]);
            match end.checked_sub(calendar.shifted_hour()) {
                Some(0) => today.begins_summer = shifts,
                Some(60) => today.ends_summer = shifts,
                _ => {}
            }
        }
        if end.is_multiple_of(DAY_MINUTES) {
            let after: Vec<_> =
                relation.transition.next.iter().flat_map(|cell| [cell.is_true_for(values), false]).collect();
            days.push(DayNeeds { kind: calendar.position_in(&after).1, ..DayNeeds::default() });
        }
    }
    let minute = calendar.starts[first_segment];
    let has_weekday = |day: Date| {
        calendar.period == DAY_MINUTES || day.weekday().to_monday_zero_offset() as u32 == minute / DAY_MINUTES
    };
    let suits = |(day, needs): (Date, &DayNeeds)| {
        calendar.kind_of(day) == needs.kind
            && needs.begins_summer.is_none_or(|needed| needed == is_last_sunday_of(MARCH, day))
            && needs.ends_summer.is_none_or(|needed| needed == is_last_sunday_of(OCTOBER, day))
    };
    let mut candidates = all_days().filter(|&day| day >= USUAL_START.date()).chain(all_days());
    let day = candidates.find(|&first| has_weekday(first) && first.series(1.day()).zip(&days).all(suits))?;
    let milliseconds = i64::from(minute % DAY_MINUTES) * MINUTE_MS as i64 + offset;
    DateTime::from(day).checked_add(SignedDuration::from_secs(milliseconds / 1_000)).ok()
}
