//! Outputs that follow the clock.

use super::ALL;
use crate::field::PointKind::{Relay, Switch};
use crate::recipe::{Inner, Templates};
use crate::{Field, Recipe};

pub const NIGHT_SCHEDULE: Recipe = Recipe {
    id: "night-schedule",
    title: "Night schedule",
    summary: "An output is on every night, and other recipes can use its night signal.",
    search_words: "night clock time schedule",
    usual_name: "Driveway",
    targets: ALL,
    fields: &[
        Field::point("load", "Switched load", Relay),
        Field::time_of_day("from", "Switch on at", 22, 30),
        Field::time_of_day("until", "Switch off at", 6, 30),
    ],
    inner: &[Inner::point("night", "Is night")],
    templates: Templates {
        code: "\
            {night} = CLOCK({from}, {until})
            {load} = {night}\n",
        device: "",
        rules: "",
        test: "\
            clock 2026-01-07 {from}
            wait 1s
            expect {load} = 1
            clock 2026-01-07 {until}
            wait 1s
            expect {load} = 0\n",
    },
};

pub const WEEKLY_TIMER: Recipe = Recipe {
    id: "weekly-timer",
    title: "Weekly timer",
    summary: "An output is on between two times, from Monday to Friday.",
    search_words: "week clock office hours",
    usual_name: "Office",
    targets: ALL,
    fields: &[
        Field::point("load", "Switched load", Relay),
        Field::time_of_day("from", "Switch on at", 8, 0),
        Field::time_of_day("until", "Switch off at", 18, 0),
    ],
    inner: &[Inner::point("period", "In period"), Inner::point("workday", "Working day")],
    templates: Templates {
        code: "\
            {period} = CLOCK({from}, {until})
            {workday} = CLOCK(MON:0:00, SAT:0:00)
            {load} = {period} & {workday}\n",
        device: "",
        rules: "",
        test: "\
            clock 2026-01-07 {from}
            wait 1s
            expect {load} = 1
            clock 2026-01-07 {until}
            wait 1s
            expect {load} = 0
            clock 2026-01-10 {from}
            wait 1s
            expect {load} = 0\n",
    },
};

pub const IRRIGATION: Recipe = Recipe {
    id: "irrigation",
    title: "Garden watering",
    summary: "The valve opens every day between two times, unless it rains.",
    search_words: "irrigation sprinkler rain valve",
    usual_name: "Lawn",
    targets: ALL,
    fields: &[
        Field::point("rain", "Rain sensor", Switch),
        Field::point("valve", "Water valve", Relay),
        Field::time_of_day("from", "Switch on at", 6, 0),
        Field::time_of_day("until", "Switch off at", 6, 20),
    ],
    inner: &[Inner::point("period", "In period")],
    templates: Templates {
        code: "\
            {period} = CLOCK({from}, {until})
            {valve} = {period} & !{rain}\n",
        device: "",
        rules: "\
            !({valve} & {rain})\n",
        test: "\
            clock 2026-01-07 {from}
            wait 1s
            expect {valve} = 1
            set {rain} = 1
            expect {valve} = 0\n",
    },
};
