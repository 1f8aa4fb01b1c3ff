//! The recipes, by trade.

mod alarms;
mod climate;
mod lights;
mod motors;
mod schedules;
mod shutters;

use morsetto_model::Target;

use crate::Recipe;

const ALL: &[Target] = &Target::ALL;
const MODERN: &[Target] = &[Target::Mcp4, Target::Dfcp4];
const MCP4: &[Target] = &[Target::Mcp4];

/// Every recipe, in the order shown.
pub static RECIPES: &[Recipe] = &[
    lights::TWO_WAY_LIGHT,
    lights::STAIR_LIGHT,
    lights::ALL_OFF,
    lights::PRESENCE_LIGHT,
    lights::DUSK_LIGHT,
    lights::DIMMER,
    lights::SCENES,
    schedules::NIGHT_SCHEDULE,
    schedules::WEEKLY_TIMER,
    schedules::IRRIGATION,
    shutters::SHUTTER,
    shutters::SHUTTER_WIND_LOCK,
    shutters::GATE,
    climate::THERMOSTAT,
    climate::COOLING,
    climate::FROST_GUARD,
    climate::WINDOW_CUT_OUT,
    climate::BATHROOM_FAN,
    motors::START_STOP,
    motors::DUTY_STANDBY,
    motors::STAR_DELTA,
    motors::REVERSING_MOTOR,
    motors::TANK_FILLING,
    alarms::FEEDBACK_WATCH,
    alarms::ALARM_ACKNOWLEDGE,
    alarms::DOOR_AJAR,
    alarms::HOURS_RUN,
    alarms::DOORBELL,
    alarms::FLASHER,
];
