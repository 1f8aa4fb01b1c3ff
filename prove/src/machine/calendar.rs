//! The day or the week, cut into the segments that the cone can tell apart, and the kinds of day that its dates make.

use std::collections::BTreeSet;
use std::ops::Range;

use jiff::civil::{Date, date};
use morsetto_locale::{Message, message};
use morsetto_model::memory::scheduler;
use morsetto_model::program::{ClockRange, DateRange, Formula, Moment, Rule, Term, Value, day_number};

use super::waves::Run;
use super::{Cell, Machine, Precision, Unit};
use crate::logic::{Truth, Variable, Word};
use crate::question::{Cone, Side};
use crate::subject::{Nature, Subject};

pub const MINUTE_MS: u64 = 60_000;
pub const DAY_MINUTES: u32 = 24 * 60;
const WEEK_MINUTES: u32 = 7 * DAY_MINUTES;
const HOUR_MINUTES: u32 = 60;
/// Summer time skips or repeats the hour that begins this long before the end of a Sunday.
const SHIFTED_HOUR_BEFORE_END: u32 = 22 * HOUR_MINUTES;
const MOST_DATES: usize = 24;

/// What has minutes of its own.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Clock(ClockRange),
    Zone(u8),
}

/// A `DATE` with its numbers looked up.
#[derive(Clone, Copy)]
struct Days {
    from: u16,
    to: u16,
    is_yearly: bool,
}

pub struct Calendar {
    /// A day, or a week if the weekday matters.
    pub period: u32,
    /// The minute at which each segment begins.
    pub starts: Vec<u32>,
    pub countdown: usize,
    /// The present segment's position, lowest bit first.
    segment: Vec<Cell>,
    /// The minutes of the week in which each is on.
    minutes: Vec<(Side, Source, Vec<Range<u32>>)>,
    dates: Vec<(Side, DateRange, Days, Cell)>,
    /// Which values of the dates can follow which, from one day to the next.
    days_in_a_row: BTreeSet<[Vec<bool>; 2]>,
    /// Where summer time comes by itself: the choice that it begins or ends, and whether it has in this period.
    pub shift: Option<(Variable, Cell)>,
}

impl Days {
    fn include(self, day: Date) -> bool {
        let year = if self.is_yearly { 0 } else { day.year().rem_euclid(100) as u16 };
        let today = day_number(year, day.month() as u16, day.day() as u16);
        if self.is_yearly && self.from > self.to {
            today >= self.from || today <= self.to
        } else {
            (self.from..=self.to).contains(&today)
        }
    }
}

/// The days that a controller's clock can show.
pub fn all_days() -> impl Iterator<Item = Date> {
    std::iter::successors(Some(date(2000, 1, 1)), |day| day.tomorrow().ok())
        .take_while(|day| day.year() < 2100)
}

fn fixed(value: Value, subject: &Subject) -> Result<u16, Message> {
    match value {
        Value::Constant(number) => Ok(number),
        Value::Stored(place)
            if place
                .bits()
                .all(|bit| subject.writers(bit).is_empty() && subject.nature(bit) == Nature::Memory) =>
        {
            Ok(subject.powered.read(place))
        }
        Value::Stored(place) => {
            Err(message!("a time or a date comes from {}, which changes", subject.map.address_of(place)))
        }
    }
}

fn minutes_of_clock(range: ClockRange, subject: &Subject) -> Result<Vec<Range<u32>>, Message> {
    let minute = |moment: Moment| {
        Ok::<_, Message>(
            u32::from(moment.day.unwrap_or(0)) * DAY_MINUTES + u32::from(fixed(moment.minutes, subject)?),
        )
    };
    let from = minute(range.from)?;
    let to = minute(range.to)?;
    let period = if range.is_weekly { WEEK_MINUTES } else { DAY_MINUTES };
    let in_period = if from <= to { [from..to, 0..0] } else { [0..to, from..period] };
    let moved =
        |start: u32| in_period.clone().map(|on| start + on.start.min(period)..start + on.end.min(period));
    Ok((0..WEEK_MINUTES).step_by(period as usize).flat_map(moved).collect())
}

fn minutes_of_zone(zone: u8, subject: &Subject) -> Vec<Range<u32>> {
    let minute = |word: u16| {
        let [hour, minute] = word.to_be_bytes().map(u32::from);
        Some(hour * HOUR_MINUTES + minute).filter(|&total| minute < HOUR_MINUTES && total <= DAY_MINUTES)
    };
    let mut minutes = Vec::new();
    for day in 0..7 {
        let table: Vec<_> =
            scheduler::day_places(zone.into(), day + 1).map(|place| subject.powered.read(place)).collect();
        let midnight = u32::from(day) * DAY_MINUTES;
        for slot in (0..usize::from(scheduler::SLOTS)).filter(|slot| table[table.len() - 1] >> slot & 1 == 1)
        {
            if let (Some(on), Some(off)) = (minute(table[2 * slot]), minute(table[2 * slot + 1])) {
                minutes.push(midnight + on..midnight + off);
            }
        }
    }
    minutes
}

impl Calendar {
    /// None if the time cannot reach the cone.
    pub(super) fn new(machine: &mut Machine, cone: &Cone) -> Result<Option<Self>, Message> {
        let question = machine.question;
        let mut formulas: Vec<(Side, &Formula)> = question.conditions().map(|each| (0, each)).collect();
        let mut minutes = Vec::new();
        for (side, node) in cone.nodes() {
            match question.subjects[side].rule(node) {
                Some(Rule::Logic(logic)) => formulas.push((side, &logic.formula)),
                Some(Rule::Schedule(schedule)) => {
                    machine.zones.push(schedule.zone);
                    minutes.push((
                        side,
                        Source::Zone(schedule.zone),
                        minutes_of_zone(schedule.zone, question.subjects[side]),
                    ));
                }
                _ => {}
            }
        }
        let mut dates = Vec::new();
        for (side, formula) in formulas {
            let subject = question.subjects[side];
            for term in formula.terms() {
                match *term {
                    Term::Clock(range) => {
                        minutes.push((side, Source::Clock(range), minutes_of_clock(range, subject)?))
                    }
                    Term::Date(range) => {
                        let days = Days {
                            from: fixed(range.from, subject)?,
                            to: fixed(range.to, subject)?,
                            is_yearly: range.is_yearly,
                        };
                        dates.push((side, range, days, machine.add_cell()));
                    }
                    _ => {}
                }
            }
        }
        if minutes.is_empty() && dates.is_empty() {
            return Ok(None);
        }
        if dates.len() > MOST_DATES {
            return Err(message!("too much of the program can reach it"));
        }

        let is_daily = |source| matches!(source, Source::Clock(ClockRange { is_weekly: false, .. }));
        let period =
            if minutes.iter().all(|&(_, source, _)| is_daily(source)) { DAY_MINUTES } else { WEEK_MINUTES };
        let shifts_by_itself = question.subjects[0].map.system.summer_time.is_none();
        let mut starts: BTreeSet<_> = (0..period).step_by(DAY_MINUTES as usize).collect();
        starts.extend(
            minutes
                .iter()
                .flat_map(|(_, _, ranges)| ranges)
                .flat_map(|on| [on.start % period, on.end % period]),
        );
        if shifts_by_itself {
            starts.extend([0, HOUR_MINUTES].map(|minutes| period - SHIFTED_HOUR_BEFORE_END + minutes));
        } else {
            // A classic program can put its clocks an hour ahead.
            starts.extend(starts.clone().into_iter().map(|start| (start + period - HOUR_MINUTES) % period));
        }
        let mut calendar = Self {
            period,
            countdown: machine.add_countdown(MINUTE_MS, Precision::Exact),
            shift: shifts_by_itself.then(|| (machine.add_choice(), machine.add_cell())),
            segment: (0..=starts.len().ilog2()).map(|_| machine.add_cell()).collect(),
            starts: starts.into_iter().collect(),
            minutes,
            dates,
            days_in_a_row: BTreeSet::new(),
        };
        if !calendar.dates.is_empty() {
            let kinds: Vec<_> = all_days().map(|day| calendar.kind_of(day)).collect();
            // The year of the century goes round.
            let pairs = kinds.iter().zip(kinds.iter().cycle().skip(1)).collect::<BTreeSet<_>>();
            calendar.days_in_a_row =
                pairs.into_iter().map(|(today, tomorrow)| [today.clone(), tomorrow.clone()]).collect();
            // Unlike 2000, the year 2100 has no leap day.
            let around_it = [Date::constant(2100, 2, 28), Date::constant(2100, 3, 1)];
            calendar.days_in_a_row.insert(around_it.map(|day| calendar.kind_of(day)));
        }
        Ok(Some(calendar))
    }

    /// The value of each of the cone's dates on a day.
    pub fn kind_of(&self, day: Date) -> Vec<bool> {
        self.dates.iter().map(|(_, _, days, _)| days.include(day)).collect()
    }

    /// The segment and the kind of day in one state.
    pub fn position_in(&self, values: &[bool]) -> (usize, Vec<bool>) {
        let is_on = |cell: &Cell| values[usize::from(cell.now().0)];
        let segment =
            self.segment.iter().rev().fold(0, |higher, cell| higher << 1 | usize::from(is_on(cell)));
        (segment, self.dates.iter().map(|(.., cell)| is_on(cell)).collect())
    }

    /// The minute at which the hour begins that summer time skips or repeats.
    pub fn shifted_hour(&self) -> u32 {
        self.period - SHIFTED_HOUR_BEFORE_END
    }

    pub fn end_of(&self, segment: usize) -> u32 {
        self.starts.get(segment + 1).copied().unwrap_or(self.period)
    }

    /// The cells that a power cut leaves alone.
    pub(super) fn cells(&self, machine: &Machine) -> Vec<Cell> {
        let mut cells = self.segment.clone();
        cells.extend(self.dates.iter().map(|&(.., cell)| cell));
        cells.extend(self.shift.map(|(_, has_shifted)| has_shifted));
        cells.push(machine.countdowns[self.countdown].is_running);
        cells
    }

    fn segment_in(&self, values: &[Truth]) -> Word {
        Word(self.segment.iter().map(|cell| values[cell.0].clone()).collect())
    }

    fn is_segment(&self, values: &[Truth], is_wanted: impl Fn(usize) -> bool) -> Truth {
        let present = self.segment_in(values);
        let wanted = (0..self.starts.len()).filter(|&segment| is_wanted(segment));
        Truth::any(wanted.map(|segment| present.equals(&Word::constant(segment as u32))))
    }

    /// The minutes that the present segment lasts.
    pub fn length_in(&self, values: &[Truth]) -> Word {
        let mut length = Word::default();
        for (segment, start) in self.starts.iter().enumerate() {
            let is_it = self.segment_in(values).equals(&Word::constant(segment as u32));
            length = length.unless(&is_it, &Word::constant(self.end_of(segment) - start));
        }
        length
    }

    fn is_on(&self, values: &[Truth], side: Side, source: Source, minutes_ahead: u32) -> Truth {
        let (_, _, ranges) = self
            .minutes
            .iter()
            .find(|each| (each.0, each.1) == (side, source))
            .expect("the calendar has every clock");
        self.is_segment(values, |segment| {
            ranges.iter().any(|on| on.contains(&((self.starts[segment] + minutes_ahead) % self.period)))
        })
    }

    pub(super) fn zone_value(&self, values: &[Truth], side: Side, zone: u8) -> Truth {
        self.is_on(values, side, Source::Zone(zone), 0)
    }

    /// False for a term that is no clock and no date.
    pub(super) fn value_of(&self, run: &Run, values: &[Truth], term: &Term) -> Truth {
        match *term {
            Term::Clock(range) => {
                let is_on = |minutes_ahead| self.is_on(values, run.side, Source::Clock(range), minutes_ahead);
                match run.machine.question.subjects[run.side].map.summer_time_point() {
                    Some(point) => run.read(point).bit(0).choose(&is_on(HOUR_MINUTES), &is_on(0)),
                    None => is_on(0),
                }
            }
            Term::Date(range) => {
                let found = self.dates.iter().find(|each| (each.0, each.1) == (run.side, range));
                found.map(|(.., cell)| values[cell.0].clone()).expect("the calendar has every date")
            }
            _ => Truth::Never,
        }
    }

    /// Where the step to the next segment wakes a unit.
    pub(super) fn wakes(&self, run: &Run, unit: &Unit) -> Truth {
        match run.machine.question.subjects[unit.side].rule(unit.node) {
            Some(Rule::Schedule(_)) => run.ends(self.countdown),
            Some(Rule::Logic(logic)) => {
                let changes =
                    |term| self.value_of(run, &run.now, term).xor(&self.value_of(run, &run.before, term));
                let by_chance = unit.may_wake.map(|choice| run.ends(self.countdown).and(&choice.into()));
                Truth::any(logic.formula.terms().map(changes).chain(by_chance))
            }
            _ => Truth::Never,
        }
    }

    fn is_kind(&self, kind: &[bool], variable: fn(Cell) -> Variable) -> Truth {
        Truth::exactly(self.dates.iter().zip(kind).map(|(&(.., cell), &value)| (variable(cell), value)))
    }

    /// The states in which the clock can start.
    pub(super) fn first_states(&self, machine: &Machine) -> Truth {
        let kinds = self.days_in_a_row.iter().map(|[today, _]| self.is_kind(today, Cell::now));
        let is_real_day = if self.dates.is_empty() { Truth::Always } else { Truth::any(kinds) };
        let has_shifted = self.shift.map(|(_, cell)| Truth::from(cell.now())).unwrap_or_default();
        let is_running = machine.countdowns[self.countdown].is_running.now().into();
        self.is_segment(&machine.any_state(), |_| true)
            .and(&is_real_day)
            .and(&is_running)
            .and_not(&has_shifted)
    }

    /// Goes on to the next segment where its countdown ends. Gives the choices that can really be made.
    pub(super) fn advance(&self, run: &mut Run) -> Truth {
        let ends = run.ends(self.countdown);
        let ends_at = |is_wanted: &dyn Fn(u32) -> bool| {
            ends.and(&self.is_segment(&run.now, |segment| is_wanted(self.end_of(segment))))
        };
        let wraps = ends_at(&|end| end == self.period);
        let is_midnight = ends_at(&|end| end % DAY_MINUTES == 0);
        let hour = [self.shifted_hour(), self.shifted_hour() + HOUR_MINUTES];
        let is_at = hour.map(|minute| ends_at(&|end| end == minute));

        let mut next = self.segment_in(&run.now).plus(&Word::constant(1)).unless(&wraps, &Word::default());
        if let Some((choice, has_shifted)) = self.shift {
            let shifts = Truth::from(choice).and_not(&run.get(has_shifted));
            for (is_at, destination) in is_at.iter().zip([hour[1], hour[0]]) {
                let segment = self.starts.partition_point(|&start| start < destination);
                next = next.unless(&is_at.and(&shifts), &Word::constant(segment as u32));
                run.set(has_shifted, &is_at.and(&shifts), &Truth::Always);
            }
            run.set(has_shifted, &wraps, &Truth::Never);
        }
        for (index, &cell) in self.segment.iter().enumerate() {
            run.set(cell, &ends, &next.bit(index));
        }
        run.start(self.countdown, &ends, &self.length_in(&run.now));

        for &(.., cell) in &self.dates {
            run.set(cell, &is_midnight, &cell.next().into());
        }
        let follows = |[today, tomorrow]: &[Vec<bool>; 2]| {
            self.is_kind(today, Cell::now).and(&self.is_kind(tomorrow, Cell::next))
        };
        if self.dates.is_empty() {
            Truth::Always
        } else {
            is_midnight.not().or(&Truth::any(self.days_in_a_row.iter().map(follows)))
        }
    }
}
