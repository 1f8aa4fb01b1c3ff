//! Lights and dimmers.

use super::{ALL, MODERN};
use crate::field::PointKind::{Dimmer, Key, Level, Relay};
use crate::recipe::{Inner, Templates};
use crate::{Field, Recipe};

pub const TWO_WAY_LIGHT: Recipe = Recipe {
    id: "two-way-light",
    title: "Two-way light",
    summary: "Either of two buttons switches the light on and off.",
    search_words: "two-way toggle lamp switch",
    usual_name: "Hall",
    targets: ALL,
    fields: &[
        Field::point("key1", "First button", Key),
        Field::point("key2", "Second button", Key),
        Field::point("light", "Ceiling light", Relay),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {light} = T{key1} | T{key2}\n",
        device: "",
        rules: "",
        test: "\
            press {key1}
            expect {light} = 1
            press {key2}
            expect {light} = 0\n",
    },
};

pub const STAIR_LIGHT: Recipe = Recipe {
    id: "stair-light",
    title: "Stair light",
    summary: "A press switches the light on for a while, and another starts the time again.",
    search_words: "stair timer landing corridor",
    usual_name: "Staircase",
    targets: ALL,
    fields: &[
        Field::point("key", "Push button", Key),
        Field::point("light", "Ceiling light", Relay),
        Field::seconds("on_time", "Time switched on", 60, 1, 6000),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {light} = TIMERPR({key}, 0, {on_time})\n",
        device: "",
        rules: "",
        test: "\
            press {key}
            wait {on_time-3}
            expect {light} = 1
            wait 0.5s
            expect {light} = 0\n",
    },
};

pub const ALL_OFF: Recipe = Recipe {
    id: "all-off",
    title: "Lights with all-off",
    summary: "Each light has its own button, and one more button switches both off.",
    search_words: "all-off central master leave",
    usual_name: "Ground floor",
    targets: ALL,
    fields: &[
        Field::point("key1", "First button", Key),
        Field::point("key2", "Second button", Key),
        Field::point("off_key", "Off button", Key),
        Field::point("light1", "First light", Relay),
        Field::point("light2", "Second light", Relay),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {light1} = T{key1} | R{off_key}
            {light2} = T{key2} | R{off_key}\n",
        device: "",
        rules: "",
        test: "\
            press {key1}
            press {key2}
            expect {light1} = 1, {light2} = 1
            press {off_key}
            expect {light1} = 0, {light2} = 0\n",
    },
};

pub const PRESENCE_LIGHT: Recipe = Recipe {
    id: "presence-light",
    title: "Presence light",
    summary: "The light is on while someone moves, and for a while afterwards.",
    search_words: "presence motion detector sensor",
    usual_name: "Corridor",
    targets: ALL,
    fields: &[
        Field::point("motion", "Motion detector", Key),
        Field::point("light", "Ceiling light", Relay),
        Field::seconds("run_on", "Run-on time", 120, 1, 6000),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {light} = TIMER({motion}, 0, {run_on})\n",
        device: "",
        rules: "",
        test: "\
            press {motion}
            wait {run_on-2}
            expect {light} = 1
            wait 0.5s
            expect {light} = 0\n",
    },
};

pub const DUSK_LIGHT: Recipe = Recipe {
    id: "dusk-light",
    title: "Dusk light",
    summary: "The light comes on when it has been dark for a while, and goes off at dawn.",
    search_words: "dusk twilight dark outdoor",
    usual_name: "Porch",
    targets: ALL,
    fields: &[
        Field::point("daylight", "Daylight sensor", Level),
        Field::point("outdoor", "Outdoor light", Relay),
        Field::number("limit", "Switching level", 60, 20, 200),
        Field::seconds("delay", "Waiting time", 30, 1, 600),
    ],
    inner: &[Inner::point("dark", "Is dark")],
    templates: Templates {
        code: "\
            {dark} = {daylight} < {limit}, 20
            {outdoor} = TIMER({dark}, {delay}, {delay})\n",
        device: "",
        rules: "",
        test: "\
            set {daylight} = {limit-5}
            wait {delay+2}
            expect {outdoor} = 1
            set {daylight} = {limit+25}
            wait {delay+2}
            expect {outdoor} = 0\n",
    },
};

pub const DIMMER: Recipe = Recipe {
    id: "dimmer",
    title: "Dimmer with two levels",
    summary: "Three buttons make the light bright, soft or off.",
    search_words: "dimmer brightness level",
    usual_name: "Dining room",
    targets: MODERN,
    fields: &[
        Field::point("bright_key", "Bright button", Key),
        Field::point("soft_key", "Soft button", Key),
        Field::point("off_key", "Off button", Key),
        Field::point("dimmer", "Dimmed light", Dimmer),
        Field::number("soft", "Soft level in per cent", 30, 1, 99),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {dimmer} = P(100){bright_key} & P({soft}){soft_key} & P(0){off_key}\n",
        device: "",
        rules: "",
        test: "\
            press {bright_key}
            expect {dimmer} = 100
            press {soft_key}
            expect {dimmer} = {soft}
            press {off_key}
            expect {dimmer} = 0\n",
    },
};

pub const SCENES: Recipe = Recipe {
    id: "scenes",
    title: "Light scenes",
    summary: "One button sets two dimmers for work, and another for the evening.",
    search_words: "scene mood dimmer preset",
    usual_name: "Living room",
    targets: MODERN,
    fields: &[
        Field::point("bright_key", "Bright button", Key),
        Field::point("soft_key", "Soft button", Key),
        Field::point("off_key", "Off button", Key),
        Field::point("dimmer1", "First dimmer", Dimmer),
        Field::point("dimmer2", "Second dimmer", Dimmer),
        Field::number("soft", "Soft level in per cent", 40, 1, 99),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {dimmer1} = P(100){bright_key} & P(0){soft_key} & P(0){off_key}
            {dimmer2} = P(100){bright_key} & P({soft}){soft_key} & P(0){off_key}\n",
        device: "",
        rules: "",
        test: "\
            press {bright_key}
            expect {dimmer1} = 100, {dimmer2} = 100
            press {soft_key}
            expect {dimmer1} = 0, {dimmer2} = {soft}
            press {off_key}
            expect {dimmer2} = 0\n",
    },
};
