//! Motors and pumps.

use super::{ALL, MODERN};
use crate::field::PointKind::{ClosedContact, Key, Level, Relay, Switch};
use crate::recipe::{Inner, Templates};
use crate::{Field, Recipe};

pub const START_STOP: Recipe = Recipe {
    id: "start-stop",
    title: "Motor start and stop",
    summary: "One button starts the motor and another stops it. Stop always wins.",
    search_words: "start stop motor latch",
    usual_name: "Conveyor",
    targets: ALL,
    fields: &[
        Field::point("start", "Start button", Key),
        Field::point("stop", "Stop button (NC)", ClosedContact),
        Field::point("motor", "Motor contactor", Relay),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {motor} = S{start} & RL!{stop}\n",
        device: "\
            motor {device}: coil {motor}, after 0.5s\n",
        rules: "\
            !({motor} & !{stop})\n",
        test: "\
            given {stop} = 1
            press {start}
            expect {motor} = 1
            set {stop} = 0
            expect {motor} = 0\n",
    },
};

pub const DUTY_STANDBY: Recipe = Recipe {
    id: "duty-standby",
    title: "Duty and standby pumps",
    summary: "Two pumps take turns, and one takes over when the other has a fault.",
    search_words: "pump duty standby alternate",
    usual_name: "Booster",
    targets: ALL,
    fields: &[
        Field::point("demand", "Run request", Switch),
        Field::point("fault1", "First fault", Switch),
        Field::point("fault2", "Second fault", Switch),
        Field::point("pump1", "First pump", Relay),
        Field::point("pump2", "Second pump", Relay),
    ],
    inner: &[Inner::point("turn", "Turn of second")],
    templates: Templates {
        code: "\
            {turn} = T!{demand}
            {pump1} = {demand} & !{fault1} & (!{turn} | {fault2})
            {pump2} = {demand} & !{fault2} & ({turn} | {fault1})\n",
        device: "",
        rules: "\
            !({pump1} & {pump2})\n",
        test: "\
            set {demand} = 1
            expect {pump1} = 1
            set {demand} = 0
            wait 1s
            set {demand} = 1
            expect {pump2} = 1
            set {fault2} = 1
            expect {pump1} = 1, {pump2} = 0\n",
    },
};

pub const STAR_DELTA: Recipe = Recipe {
    id: "star-delta",
    title: "Star-delta starter",
    summary: "The motor starts in star and changes to delta. Interlock the contactors in the wiring too.",
    search_words: "star delta motor interlock",
    usual_name: "Compressor",
    targets: ALL,
    fields: &[
        Field::point("start", "Start button", Key),
        Field::point("stop", "Stop button (NC)", ClosedContact),
        Field::point("main", "Main contactor", Relay),
        Field::point("star", "Star contactor", Relay),
        Field::point("delta", "Delta contactor", Relay),
        Field::seconds("star_time", "Time in star", 6, 1, 60),
    ],
    inner: &[
        Inner::point("running", "Is running"),
        Inner::point("started", "Up to speed"),
        Inner::point("starting", "Is starting"),
    ],
    templates: Templates {
        code: "\
            {running} = S{start} & RL!{stop}
            {started} = TIMER({running}, {star_time}, 0)
            {starting} = {running} & !{started}
            {main} = {running}
            {star} = TIMER({starting}, 1, 0)
            {delta} = TIMER({started}, 1, 0)\n",
        device: "",
        rules: "\
            !({star} & {delta})
            100ms between {star} and {delta}\n",
        test: "\
            given {stop} = 1
            press {start}
            wait 0.3s
            expect {main} = 1, {star} = 1
            wait {star_time}
            expect {star} = 0, {delta} = 1
            set {stop} = 0
            expect {main} = 0, {delta} = 0\n",
    },
};

pub const REVERSING_MOTOR: Recipe = Recipe {
    id: "reversing-motor",
    title: "Reversing motor",
    summary: "The motor runs either way, and rests before it reverses. Interlock the contactors in the wiring too.",
    search_words: "forward reverse motor interlock",
    usual_name: "Mixer",
    targets: MODERN,
    fields: &[
        Field::point("forward_key", "Forward button", Key),
        Field::point("reverse_key", "Reverse button", Key),
        Field::point("stop", "Stop button (NC)", ClosedContact),
        Field::point("forward", "Forward contactor", Relay),
        Field::point("reverse", "Reverse contactor", Relay),
        Field::seconds("delay", "Waiting time", 2, 1, 60),
    ],
    inner: &[Inner::point("ahead", "Going forward"), Inner::point("back", "Going backward")],
    templates: Templates {
        code: "\
            {ahead} = S{forward_key} & RL{reverse_key} & RL!{stop} & RL{back}
            {back} = S{reverse_key} & RL{forward_key} & RL!{stop} & RL{ahead}
            {forward} = TIMER({ahead}, {delay}, 0)
            {reverse} = TIMER({back}, {delay}, 0)\n",
        device: "",
        rules: "\
            !({forward} & {reverse})
            {delay} between {forward} and {reverse}\n",
        test: "\
            given {stop} = 1
            press {forward_key}
            wait {delay+2}
            expect {forward} = 1
            set {stop} = 0
            expect {forward} = 0
            set {stop} = 1
            press {reverse_key}
            wait {delay+2}
            expect {reverse} = 1\n",
    },
};

pub const TANK_FILLING: Recipe = Recipe {
    id: "tank-filling",
    title: "Tank filling",
    summary: "The pump starts at a low level, and stops when the level has risen by the difference.",
    search_words: "tank level pump water",
    usual_name: "Cistern",
    targets: ALL,
    fields: &[
        Field::point("level", "Level sensor", Level),
        Field::point("pump", "Pump relay", Relay),
        Field::number("limit", "Switching level", 80, 20, 140),
        Field::number("band", "Switching difference", 100, 5, 100),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {pump} = {level} < {limit}, {band}\n",
        device: "\
            tank {device}: level {level}, range 0..255, start {limit+5}, drift -10/m, {pump} 70/m\n",
        rules: "",
        test: "\
            set {level} = {limit-5}
            expect {pump} = 1
            set {level} = {limit+band-2}
            expect {pump} = 1
            set {level} = {limit+band+5}
            expect {pump} = 0\n",
    },
};
