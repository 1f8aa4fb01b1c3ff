//! Shutters and gates. The DFCP 4's manual forbids driving shutters from the controller.

use super::{MCP4, MODERN};
use crate::field::PointKind::{ClosedContact, Key, Level, Relay, Switch};
use crate::recipe::{Inner, Templates};
use crate::{Field, Recipe};

pub const SHUTTER: Recipe = Recipe {
    id: "shutter",
    title: "Shutter with interlock",
    summary: "A tap starts the shutter and the other button stops it. The motor rests before it reverses.",
    search_words: "shutter blind roller interlock",
    usual_name: "Bedroom",
    targets: MCP4,
    fields: &[
        Field::point("up_key", "Up button", Key),
        Field::point("down_key", "Down button", Key),
        Field::point("up", "Up relay", Relay),
        Field::point("down", "Down relay", Relay),
        Field::seconds("time", "Running time", 20, 5, 300),
    ],
    inner: &[
        Inner::point("rising", "Going up"),
        Inner::point("falling", "Going down"),
        Inner::point("risen", "Up time over"),
        Inner::point("fallen", "Down time over"),
    ],
    templates: Templates {
        code: "\
            {rising} = S{up_key} & RL{down_key} & RL{risen} & RL{falling}
            {falling} = S{down_key} & RL{up_key} & RL{fallen} & RL{rising}
            {risen} = TIMER({rising}, {time}, 0)
            {fallen} = TIMER({falling}, {time}, 0)
            {up} = TIMER({rising}, 5, 0)
            {down} = TIMER({falling}, 5, 0)\n",
        device: "\
            shutter {device}: up {up}, down {down}, travel {time-20}\n",
        rules: "\
            !({up} & {down})
            500ms between {up} and {down}
            {up} ends within {time}
            {down} ends within {time}\n",
        test: "\
            press {down_key}
            wait 1s
            expect {down} = 1
            wait {time}
            expect {down} = 0
            press {up_key}
            wait 1s
            expect {up} = 1
            press {down_key}
            wait 1s
            expect {up} = 0, {down} = 0\n",
    },
};

pub const SHUTTER_WIND_LOCK: Recipe = Recipe {
    id: "shutter-wind-lock",
    title: "Shutter with wind lock",
    summary: "Strong wind raises the shutter, and keeps it up until five minutes after the last gust.",
    search_words: "shutter awning wind storm interlock",
    usual_name: "Terrace",
    targets: MCP4,
    fields: &[
        Field::point("up_key", "Up button", Key),
        Field::point("down_key", "Down button", Key),
        Field::point("wind", "Wind sensor", Level),
        Field::point("up", "Up relay", Relay),
        Field::point("down", "Down relay", Relay),
        Field::seconds("time", "Running time", 20, 5, 300),
        Field::number("limit", "Switching level", 180, 40, 240),
    ],
    inner: &[
        Inner::point("gust", "Wind gust"),
        Inner::point("storm", "Wind lock"),
        Inner::point("retract", "Pulling in"),
        Inner::point("rising", "Going up"),
        Inner::point("falling", "Going down"),
        Inner::point("raise", "Up wanted"),
        Inner::point("risen", "Up time over"),
        Inner::point("fallen", "Down time over"),
    ],
    templates: Templates {
        code: "\
            {gust} = {wind} > {limit}, 20
            {storm} = TIMER({gust}, 20, 3000)
            {retract} = TIMERP({storm}, 0, {time})
            {rising} = S{up_key} & RL{down_key} & RL{risen} & RL{falling}
            {raise} = {rising} | {retract}
            {falling} = S{down_key} & RL{up_key} & RL{fallen} & RL{raise} & RL{storm}
            {risen} = TIMER({rising}, {time}, 0)
            {fallen} = TIMER({falling}, {time}, 0)
            {up} = TIMER({raise}, 5, 0)
            {down} = TIMER({falling}, 5, 0)\n",
        device: "\
            shutter {device}: up {up}, down {down}, travel {time-20}\n",
        rules: "\
            !({up} & {down})
            500ms between {up} and {down}
            !({down} & {storm})\n",
        test: "\
            press {down_key}
            wait 1s
            expect {down} = 1
            set {wind} = {limit+5}
            wait 3s
            expect {up} = 1, {down} = 0
            wait {time}
            press {down_key}
            wait 1s
            expect {up} = 0, {down} = 0\n",
    },
};

pub const GATE: Recipe = Recipe {
    id: "gate",
    title: "Sliding gate",
    summary: "The gate runs to its limit switch, and the photocell stops it closing. It still needs its own safety devices.",
    search_words: "gate garage door photocell interlock",
    usual_name: "Courtyard",
    targets: MODERN,
    fields: &[
        Field::point("open_key", "Open button", Key),
        Field::point("close_key", "Close button", Key),
        Field::point("top", "Open limit switch", Switch),
        Field::point("bottom", "Closed limit switch", Switch),
        Field::point("beam", "Photocell (NC)", ClosedContact),
        Field::point("open", "Open relay", Relay),
        Field::point("close", "Close relay", Relay),
    ],
    inner: &[Inner::point("opening", "Is opening"), Inner::point("closing", "Is closing")],
    templates: Templates {
        code: "\
            {opening} = S{open_key} & RL{close_key} & RL{top} & RL{closing}
            {closing} = S{close_key} & RL{open_key} & RL{bottom} & RL!{beam} & RL{opening}
            {open} = TIMER({opening}, 5, 0)
            {close} = TIMER({closing}, 5, 0)\n",
        device: "\
            gate {device}: up {open}, down {close}, travel 10s, top {top}, bottom {bottom}\n",
        rules: "\
            !({open} & {close})
            500ms between {open} and {close}
            !({close} & !{beam})\n",
        test: "\
            given {beam} = 1
            press {close_key}
            wait 3s
            expect {close} = 1
            set {beam} = 0
            expect {close} = 0
            press {open_key}
            wait 5s
            expect {top} = 1, {open} = 0\n",
    },
};
