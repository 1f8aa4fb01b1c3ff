//! Heating, cooling and ventilation.

use super::ALL;
use crate::field::PointKind::{Key, Relay, Switch, Temperature};
use crate::recipe::{Inner, Templates};
use crate::{Field, Recipe};

pub const THERMOSTAT: Recipe = Recipe {
    id: "thermostat",
    title: "Heating thermostat",
    summary: "The heating comes on below the wanted temperature, and goes off half a degree above it.",
    search_words: "thermostat heating boiler temperature",
    usual_name: "Lounge",
    targets: ALL,
    fields: &[
        Field::point("sensor", "Temperature sensor", Temperature),
        Field::point("heater", "Heating relay", Relay),
        Field::temperature("wanted", "Wanted temperature", 20, 7, 35),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {heater} = {sensor} < {wanted}, {half_degree}\n",
        device: "\
            room {device}: sensor {sensor}, range {coldest}..{warmest}, start {wanted}, drift -1/m, {heater} 3/m\n",
        rules: "",
        test: "\
            set {sensor} = {wanted-degree-degree}
            expect {heater} = 1
            set {sensor} = {wanted+degree+degree}
            expect {heater} = 0\n",
    },
};

pub const COOLING: Recipe = Recipe {
    id: "cooling",
    title: "Cooling thermostat",
    summary: "The cooling comes on above the wanted temperature, and goes off half a degree below it.",
    search_words: "thermostat cooling air conditioning",
    usual_name: "Attic",
    targets: ALL,
    fields: &[
        Field::point("sensor", "Temperature sensor", Temperature),
        Field::point("cooler", "Cooling relay", Relay),
        Field::temperature("wanted", "Wanted temperature", 25, 7, 35),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {cooler} = {sensor} > {wanted}, {half_degree}\n",
        device: "\
            room {device}: sensor {sensor}, range {coldest}..{warmest}, start {wanted}, drift 1/m, {cooler} -3/m\n",
        rules: "",
        test: "\
            set {sensor} = {wanted-degree-degree}
            expect {cooler} = 0
            set {sensor} = {wanted+degree+degree}
            expect {cooler} = 1\n",
    },
};

pub const FROST_GUARD: Recipe = Recipe {
    id: "frost-guard",
    title: "Frost guard",
    summary: "The heating keeps the room above its lowest temperature.",
    search_words: "frost freeze thermostat heating",
    usual_name: "Cellar",
    targets: ALL,
    fields: &[
        Field::point("sensor", "Temperature sensor", Temperature),
        Field::point("heater", "Heating relay", Relay),
        Field::temperature("lowest", "Lowest temperature", 7, 3, 15),
    ],
    inner: &[],
    templates: Templates {
        code: "\
            {heater} = {sensor} < {lowest}, {degree}\n",
        device: "\
            room {device}: sensor {sensor}, range {coldest}..{warmest}, start {lowest}, drift -1/m, {heater} 3/m\n",
        rules: "",
        test: "\
            set {sensor} = {lowest-degree-degree}
            expect {heater} = 1
            set {sensor} = {lowest+degree+degree}
            expect {heater} = 0\n",
    },
};

pub const WINDOW_CUT_OUT: Recipe = Recipe {
    id: "window-cut-out",
    title: "Heating with window contact",
    summary: "A thermostat that stops heating when the window has been open for a while.",
    search_words: "window thermostat heating energy",
    usual_name: "Guest room",
    targets: ALL,
    fields: &[
        Field::point("sensor", "Temperature sensor", Temperature),
        Field::point("window", "Window open", Switch),
        Field::point("heater", "Heating relay", Relay),
        Field::temperature("wanted", "Wanted temperature", 20, 7, 35),
        Field::seconds("delay", "Waiting time", 30, 1, 120),
    ],
    inner: &[Inner::point("cold", "Too cold"), Inner::point("airing", "Being aired")],
    templates: Templates {
        code: "\
            {cold} = {sensor} < {wanted}, {half_degree}
            {airing} = TIMER({window}, {delay}, 0)
            {heater} = {cold} & !{airing}\n",
        device: "\
            room {device}: sensor {sensor}, range {coldest}..{warmest}, start {wanted}, drift -1/m, {heater} 3/m\n",
        rules: "",
        test: "\
            set {sensor} = {wanted-degree-degree}
            expect {heater} = 1
            set {window} = 1
            wait {delay+2}
            expect {heater} = 0
            set {window} = 0
            expect {heater} = 1\n",
    },
};

pub const BATHROOM_FAN: Recipe = Recipe {
    id: "bathroom-fan",
    title: "Bathroom fan with run-on",
    summary: "The fan starts a while after the light, and runs on when the light goes off.",
    search_words: "fan toilet ventilation run-on",
    usual_name: "Bathroom",
    targets: ALL,
    fields: &[
        Field::point("key", "Push button", Key),
        Field::point("light", "Ceiling light", Relay),
        Field::point("fan", "Extractor fan", Relay),
        Field::seconds("delay", "Waiting time", 30, 1, 600),
        Field::seconds("run_on", "Run-on time", 180, 1, 6000),
    ],
    inner: &[Inner::point("lit", "Light is on")],
    templates: Templates {
        code: "\
            {lit} = T{key}
            {light} = {lit}
            {fan} = TIMER({lit}, {delay}, {run_on})\n",
        device: "\
            fan {device}: coil {fan}, after 1s\n",
        rules: "",
        test: "\
            press {key}
            expect {light} = 1, {fan} = 0
            wait {delay+2}
            press {key}
            expect {light} = 0, {fan} = 1
            wait {run_on+2}
            expect {fan} = 0\n",
    },
};
