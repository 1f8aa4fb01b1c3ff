//! The software controller's clock beside the computer's.
//!
//! It starts at the computer's local time, and then changes to and from summer time as its target does.

use jiff::civil::Date;
use jiff::{SignedDuration, ZonedDateTime};
use morsetto_model::program::Role;
use morsetto_model::{Image, Target};
use morsetto_vm::Vm;

const HOUR_MS: i64 = 3_600_000;
const HOURS_IN_YEAR: i64 = 366 * 24;
const HOUR: SignedDuration = SignedDuration::from_hours(1);
/// Clocks that differ by more than this are apart.
const NOTICEABLE: SignedDuration = SignedDuration::from_mins(1);

/// A vm that is nothing but this one's clock.
fn bare_clock(vm: &Vm) -> Vm {
    Vm::new(Image::empty(vm.image().target), vm.clock())
}

/// Gives the computer's time to a vm that is about to power up from these retained values.
pub fn set_to_computer(vm: &mut Vm, retained: &[(u32, u8)], now: &ZonedDateTime) {
    vm.set_clock(now.datetime());
    let origin = vm.clock_origin();
    // In the hour that autumn repeats, the vm takes the first. The computer may be in the second.
    let mut second = bare_clock(vm);
    second.set_clock_origin(origin + HOUR_MS);
    let goes_back = now.saturating_add(HOUR).datetime() == now.datetime();
    if second.clock() == vm.clock() && !goes_back {
        vm.set_clock_origin(origin + HOUR_MS);
    }
    // A classic program adds an hour by V994, which the computer's time already has.
    if let Some(point) = vm.image().target.memory().summer_time_point() {
        let mut trial = vm.clone();
        trial.power_up_from(retained);
        if trial.read(point) == 1 {
            vm.set_clock_origin(origin - HOUR_MS);
        }
    }
}

pub fn is_apart(vm: &Vm, now: &ZonedDateTime) -> bool {
    vm.clock().duration_since(now.datetime()).abs() > NOTICEABLE
}

/// The first day within a year on which the two clocks will show different times.
pub fn first_day_apart(vm: &Vm, now: &ZonedDateTime) -> Option<Date> {
    if sets_summer_time(vm.image()) {
        return None;
    }
    let mut clock = bare_clock(vm);
    for hours in 1..=HOURS_IN_YEAR {
        clock.set_clock_origin(vm.clock_origin() + hours * HOUR_MS);
        let then = now.saturating_add(SignedDuration::from_hours(hours));
        if is_apart(&clock, &then) {
            return Some(then.date());
        }
    }
    None
}

fn sets_summer_time(image: &Image) -> bool {
    let point = image.target.memory().summer_time_point();
    let mut is_written = false;
    image.visit_accesses(|access| is_written |= access.role == Role::Written && Some(access.place) == point);
    is_written
}

/// Why a target's clock can part from the computer's.
pub fn rule(target: Target) -> &'static str {
    match target.memory().system.summer_time {
        Some(_) => "a classic controller has summer time only while V994 is on",
        None => "the controller keeps Central European summer time, and this computer's time zone does not",
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::TimeZone;

    use super::*;

    const ROME: &str = "CET-1CEST,M3.5.0,M10.5.0/3";
    const NEW_YORK: &str = "EST5EDT,M3.2.0,M11.1.0";

    fn started(target: Target, source: &str, zone: &str, utc: &str) -> (Vm, ZonedDateTime) {
        let now = ZonedDateTime::new(utc.parse().unwrap(), TimeZone::posix(zone).unwrap());
        let mut vm = Vm::new(morsetto_compiler::compile(source, Some(target)).image.unwrap(), now.datetime());
        set_to_computer(&mut vm, &[], &now);
        vm.power_up();
        (vm, now)
    }

    #[test]
    fn a_start_around_the_autumn_change_stays_with_the_computer() {
        for utc in ["24T23:30", "25T00:00", "25T00:30", "25T01:00", "25T01:30", "25T02:30"] {
            let (mut vm, now) = started(Target::Mcp4, "", ROME, &format!("2026-10-{utc}Z"));
            assert_eq!(first_day_apart(&vm, &now), None, "{utc}");
            for minutes in (0..240).step_by(10) {
                vm.run_until(minutes * 60_000);
                let then = now.saturating_add(SignedDuration::from_mins(minutes as i64));
                assert_eq!(vm.clock(), then.datetime(), "{minutes} minutes after {utc}");
            }
        }
    }

    #[test]
    fn another_rule_is_seen_coming() {
        let first_day = |target, zone| {
            let (vm, now) = started(target, "", zone, "2026-01-05T12:00Z");
            first_day_apart(&vm, &now).map(|day| day.to_string())
        };
        assert_eq!(first_day(Target::Mcp4, "UTC0").as_deref(), Some("2026-03-29"));
        assert_eq!(first_day(Target::Mcp4, NEW_YORK).as_deref(), Some("2026-03-08"));
        assert_eq!(first_day(Target::Mcp, ROME).as_deref(), Some("2026-03-29"));
        assert_eq!(first_day(Target::Mcp, "UTC0"), None);
    }

    #[test]
    fn a_classic_programs_summer_hour_is_not_added_twice() {
        let (vm, now) = started(Target::Mcp, "V994 = !V1", ROME, "2026-07-01T12:00Z");
        assert_eq!((vm.clock(), first_day_apart(&vm, &now)), (now.datetime(), None));
    }
}
