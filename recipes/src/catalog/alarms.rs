//! Alarms and signals.

use super::{ALL, MODERN};
use crate::field::PointKind::{Key, Relay, Switch};
use crate::recipe::{Inner, Templates};
use crate::{Field, Recipe};

pub const FEEDBACK_WATCH: Recipe = Recipe {
    id: "feedback-watch",
    title: "Motor with feedback watch",
    summary: "A motor that does not report running in time is switched off until the reset.",
    search_words: "feedback fault motor trip",
    usual_name: "Circulator",
    targets: ALL,
    fields: &[
        Field::point("demand", "Run request", Switch),
        Field::point("feedback", "Feedback contact", Switch),
        Field::point("reset", "Reset button", Key),
        Field::point("motor", "Motor contactor", Relay),
        Field::point("lamp", "Warning lamp", Relay),
        Field::seconds("delay", "Waiting time", 5, 1, 120),
    ],
    inner: &[
        Inner::point("running", "Is running"),
        Inner::point("silent", "No feedback"),
        Inner::point("late", "Waited too long"),
        Inner::point("tripped", "Has tripped"),
    ],
    templates: Templates {
        code: "\
            {running} = {demand} & !{tripped}
            {silent} = {running} & !{feedback}
            {late} = TIMER({silent}, {delay}, 0)
            {tripped} = S{late} & R{reset}
            {motor} = {running}
            {lamp} = {tripped}\n",
        device: "\
            motor {device}: coil {motor}, feedback {feedback}, after 0.5s\n",
        rules: "",
        test: "\
            set {demand} = 1
            wait {delay+2}
            expect {motor} = 1, {lamp} = 0
            jam {device}
            wait {delay+2}
            expect {motor} = 0, {lamp} = 1
            restore {device}
            press {reset}
            expect {motor} = 1, {lamp} = 0\n",
    },
};

pub const ALARM_ACKNOWLEDGE: Recipe = Recipe {
    id: "alarm-acknowledge",
    title: "Alarm with acknowledge",
    summary: "The horn sounds until it is acknowledged, and the lamp stays on while the cause lasts.",
    search_words: "alarm horn siren acknowledge",
    usual_name: "Boiler room",
    targets: MODERN,
    fields: &[
        Field::point("alarm", "Alarm contact", Switch),
        Field::point("ack", "Acknowledge button", Key),
        Field::point("horn", "Alarm horn", Relay),
        Field::point("lamp", "Warning lamp", Relay),
    ],
    inner: &[Inner::point("unseen", "Not acknowledged")],
    templates: Templates {
        code: "\
            {unseen} = S{alarm} & R{ack}
            {horn} = {unseen}
            {lamp} = {alarm} | {unseen}\n",
        device: "",
        rules: "",
        test: "\
            set {alarm} = 1
            expect {horn} = 1, {lamp} = 1
            press {ack}
            expect {horn} = 0, {lamp} = 1
            set {alarm} = 0
            expect {lamp} = 0\n",
    },
};

pub const DOOR_AJAR: Recipe = Recipe {
    id: "door-ajar",
    title: "Door-ajar alarm",
    summary: "The horn sounds when the door has been open for too long.",
    search_words: "door alarm buzzer fridge",
    usual_name: "Freezer",
    targets: ALL,
    fields: &[
        Field::point("door", "Door open", Switch),
        Field::point("horn", "Alarm horn", Relay),
        Field::seconds("delay", "Waiting time", 60, 1, 6000),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {horn} = TIMER({door}, {delay}, 0)\n",
        device: "",
        rules: "",
        test: "\
            set {door} = 1
            wait {delay-2}
            expect {horn} = 0
            wait 0.5s
            expect {horn} = 1
            set {door} = 0
            expect {horn} = 0\n",
    },
};

pub const HOURS_RUN: Recipe = Recipe {
    id: "hours-run",
    title: "Service hour counter",
    summary: "A lamp asks for service after so many hours of running.",
    search_words: "hours run service maintenance counter",
    usual_name: "Generator",
    targets: MODERN,
    fields: &[
        Field::point("feedback", "Feedback contact", Switch),
        Field::point("reset", "Reset button", Key),
        Field::point("lamp", "Warning lamp", Relay),
        Field::number("hours", "Hours between services", 500, 1, 60000),
    ],
    inner: &[
        Inner::point("tick", "Second pulse"),
        Inner::point("hour", "Hour pulse"),
        Inner::counter("seconds", "Seconds run"),
        Inner::counter("count", "Hours run"),
    ],
    templates: Templates {
        code: "\
            POWERON = ( {seconds} = -, {count} = - )
            {tick} = {feedback} & V2003
            {hour} = {seconds} == 3599, 3599 S(1){tick}
            {lamp} = {count} >= {hours} S(1){hour} & P(0){reset}\n",
        device: "",
        rules: "",
        test: "\
            set {count} = {hours-1}
            set {seconds} = 3590
            set {feedback} = 1
            wait 5s
            expect {lamp} = 0
            wait 10s
            expect {lamp} = 1
            press {reset}
            expect {lamp} = 0\n",
    },
};

pub const DOORBELL: Recipe = Recipe {
    id: "doorbell",
    title: "Doorbell with fixed ring",
    summary: "The chime rings once, however long the button is held.",
    search_words: "doorbell chime pulse lock",
    usual_name: "Front door",
    targets: ALL,
    fields: &[
        Field::point("key", "Push button", Key),
        Field::point("bell", "Door chime", Relay),
        Field::seconds("on_time", "Time switched on", 2, 1, 30),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {bell} = TIMERP({key}, 0, {on_time})\n",
        device: "",
        rules: "",
        test: "\
            set {key} = 1
            wait 0.2s
            expect {bell} = 1
            wait {on_time}
            expect {bell} = 0\n",
    },
};

pub const FLASHER: Recipe = Recipe {
    id: "flasher",
    title: "Flashing lamp",
    summary: "The lamp flashes once a second while the switch is on.",
    search_words: "flasher blink beacon warning",
    usual_name: "Loading bay",
    targets: MODERN,
    fields: &[Field::point("switch", "On/off switch", Switch), Field::point("lamp", "Warning lamp", Relay)],
    inner: &[],
    templates: Templates {
        code: "\
            {lamp} = {switch} & V2003\n",
        device: "",
        rules: "",
        test: "\
            set {switch} = 1
            wait 0.2s
            expect {lamp} = 0
            wait 0.5s
            expect {lamp} = 1
            set {switch} = 0
            expect {lamp} = 0\n",
    },
};
