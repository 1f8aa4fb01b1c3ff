//! The assumptions that a program can rely on. docs/assumptions.md has each in full, under the same name.

use morsetto_model::program::*;

use crate::uses::*;

/// Something that the simulator does, and that no manual confirms.
pub struct Assumption {
    /// Its short name.
    pub name: &'static str,
    /// The gist of it, in English.
    pub summary: &'static str,
    is_relied_on_by: fn(&Program) -> bool,
}

/// Those whose constructs the program uses. It may well work without some of them.
pub fn relied_on(program: &Program) -> Vec<&'static Assumption> {
    ASSUMPTIONS.iter().filter(|assumption| (assumption.is_relied_on_by)(program)).collect()
}

/// All that a program can rely on.
pub static ASSUMPTIONS: &[Assumption] = &[
    Assumption {
        name: "waves",
        summary: "Equations that read each other are worked out together, whatever their order.",
        is_relied_on_by: has_chain,
    },
    Assumption {
        name: "one-wave-edges",
        summary: "An edge counts only at the moment when it comes.",
        is_relied_on_by: has_edge_in_latch,
    },
    Assumption {
        name: "no-self-wake",
        summary: "A calculation that reads its own result runs once for each change.",
        is_relied_on_by: |program| {
            any_calculation(program, |each| {
                each.terms.iter().any(|term| term.value == Value::Stored(each.output))
            })
        },
    },
    Assumption {
        name: "outside-write",
        summary: "A write from outside stands until the equation's inputs change.",
        is_relied_on_by: script_overwrites_equation,
    },
    Assumption {
        name: "quiet-power-up",
        summary: "At power-up nothing toggles, counts, pulses or triggers.",
        is_relied_on_by: has_edges,
    },
    Assumption {
        name: "same-instant",
        summary: "Times that end at one instant switch together.",
        is_relied_on_by: |program| has_several_timers(program) && has_chain(program),
    },
    Assumption {
        name: "hold",
        summary: "`V2032` clears itself 10 s after it was last written.",
        is_relied_on_by: |program| any_virtual(program, &[2032]),
    },
    Assumption {
        name: "published-points",
        summary: "A published point is one cell under both its names.",
        is_relied_on_by: |program| program.settings.public_virtuals.is_some(),
    },
    Assumption {
        name: "priorities",
        summary: "A priority reset, and a missing consent, beat a priority set.",
        is_relied_on_by: |program| {
            any_term(program, |term| matches!(term, Term::Set(set) if set.has_priority))
        },
    },
    Assumption {
        name: "toggle-order",
        summary: "In a toggle a reset beats a set, and two presses at once count as one.",
        is_relied_on_by: |program| {
            any_rule(program, |rule| matches!(rule, Rule::Toggle(toggle) if toggle.inputs.len() > 1))
        },
    },
    Assumption {
        name: "counter-order",
        summary: "In a counter a halt beats a preset, and a preset beats a step.",
        is_relied_on_by: |program| is_modern(program) && has_counter_controls(program),
    },
    Assumption {
        name: "counter-limits",
        summary: "A counter starts at 0, and its limits do not hold for presets.",
        is_relied_on_by: |program| {
            is_modern(program)
                && any_counter(program, |each| {
                    each.min != Value::Constant(0) || each.max != Value::Constant(u16::MAX)
                })
        },
    },
    Assumption {
        name: "classic-counter-order",
        summary: "In a counter `Z` beats `P`, and `P` beats a step.",
        is_relied_on_by: |program| !is_modern(program) && has_counter_controls(program),
    },
    Assumption {
        name: "hysteresis",
        summary: "Each comparison keeps its own hysteresis.",
        is_relied_on_by: |program| {
            any_term(
                program,
                |term| matches!(term, Term::Compare(each) if each.hysteresis != Value::Constant(0)),
            )
        },
    },
    Assumption {
        name: "exact-delay",
        summary: "A delay lasts exactly as long as it says.",
        is_relied_on_by: |program| any_timer(program, |_| true),
    },
    Assumption {
        name: "delay-read-once",
        summary: "A stored time is read when the delay starts.",
        is_relied_on_by: |program| {
            any_timer(program, |timer| timer.on_delay.place().or(timer.off_delay.place()).is_some())
        },
    },
    Assumption {
        name: "timer-word",
        summary: "A timer's word holds the tenths of a second that are left.",
        is_relied_on_by: |program| {
            any_storage(
                program,
                |storage| matches!(storage, Storage::Direct(place) if place.touches(&program.target.memory().timers.extent())),
            )
        },
    },
    Assumption {
        name: "halted-timer",
        summary: "A halted timer ignores `Z` and its trigger.",
        is_relied_on_by: |program| any_timer(program, |timer| !timer.halts.is_empty()),
    },
    Assumption {
        name: "wrapping",
        summary: "A result below zero becomes a very large number.",
        is_relied_on_by: |program| {
            any_calculation(program, |each| {
                !each.saturates && each.terms.iter().any(|term| term.operator == Operator::Subtract)
            })
        },
    },
    Assumption {
        name: "division-by-zero",
        summary: "Division by zero gives the highest number.",
        is_relied_on_by: divides_by_value,
    },
    Assumption {
        name: "presets",
        summary: "After a preset the calculation is worked out again, and of two presets the last stands.",
        is_relied_on_by: |program| any_calculation(program, |each| !each.presets.is_empty()),
    },
    Assumption {
        name: "clock-range",
        summary: "A `CLOCK` ends just before its second time, and a `DATE` includes its last day.",
        is_relied_on_by: |program| any_term(program, |term| matches!(term, Term::Clock(_) | Term::Date(_))),
    },
    Assumption {
        name: "summer-time",
        summary: "Summer time follows the European rule.",
        is_relied_on_by: |program| {
            is_modern(program)
                && (any_term(program, |term| matches!(term, Term::Clock(_)))
                    || any_rule(program, |rule| matches!(rule, Rule::Schedule(_))))
        },
    },
    Assumption {
        name: "sun",
        summary: "Sunrise and sunset are in local time, summer time included.",
        is_relied_on_by: |program| any_rule(program, |rule| matches!(rule, Rule::Sun(_))),
    },
    Assumption {
        name: "scheduler",
        summary: "The scheduler keeps its times over a power cut, and no period passes midnight.",
        is_relied_on_by: |program| any_rule(program, |rule| matches!(rule, Rule::Schedule(_))),
    },
    Assumption {
        name: "script-order",
        summary: "Scripts run when the equations are at rest, lowest number first.",
        is_relied_on_by: |program| !program.scripting.scripts.is_empty(),
    },
    Assumption {
        name: "script-writes",
        summary: "Equations see what a script has written only when it ends.",
        is_relied_on_by: equation_reads_script,
    },
    Assumption {
        name: "kept-variables",
        summary: "Variables start at 0, and keep their value between runs.",
        is_relied_on_by: |program| !program.scripting.variables.is_empty(),
    },
    Assumption {
        name: "bit-numbers",
        summary: "Bit 1 of a word is the lowest.",
        is_relied_on_by: numbers_bits,
    },
    Assumption {
        name: "flags",
        summary: "Only operations change `CARRY` and `ZERO`.",
        is_relied_on_by: |program| {
            any_script_step(program, |step| matches!(step, Calculation::Carry | Calculation::Zero))
        },
    },
    Assumption {
        name: "script-limit",
        summary: "A script can do 100,000 statements before it is stopped.",
        is_relied_on_by: |program| any_action(program, |action| matches!(action, Action::Goto(_))),
    },
    Assumption {
        name: "script-errors",
        summary: "A pointer outside the memory stops a script.",
        is_relied_on_by: |program| any_storage(program, |storage| matches!(storage, Storage::Pointed { .. })),
    },
    Assumption {
        name: "send-codes",
        summary: "A code is sent when its point comes on, and 0 when none is left.",
        is_relied_on_by: |program| any_rule(program, |rule| matches!(rule, Rule::Codes(_))),
    },
    Assumption {
        name: "dali-values",
        summary: "A DALI value with an offset is held between 0 and 100.",
        is_relied_on_by: |program| any_rule(program, |rule| matches!(rule, Rule::Dali(_))),
    },
    Assumption {
        name: "event-records",
        summary: "An event's record has its time in binary.",
        is_relied_on_by: |program| {
            is_modern(program) && any_rule(program, |rule| matches!(rule, Rule::Events(_)))
        },
    },
    Assumption {
        name: "value-records",
        summary: "Both modern controllers record a value alike.",
        is_relied_on_by: |program| any_rule(program, |rule| matches!(rule, Rule::Values(_))),
    },
    Assumption {
        name: "alarms",
        summary: "An alarm that stands at power-up is shown without the siren.",
        is_relied_on_by: |program| any_rule(program, |rule| matches!(rule, Rule::Alarms(_))),
    },
    Assumption {
        name: "modem-calls",
        summary: "A modem call takes 10 s.",
        is_relied_on_by: |program| any_rule(program, |rule| matches!(rule, Rule::Modem(_))),
    },
    Assumption {
        name: "fault-times",
        summary: "A fault is noticed after 5 s, and its end at once.",
        is_relied_on_by: watches_faults,
    },
    Assumption {
        name: "network-cycle",
        summary: "Controllers exchange their `NETWORK` words all at once, once a cycle.",
        is_relied_on_by: |program| !program.settings.network.is_empty(),
    },
    Assumption {
        name: "modbus-master",
        summary: "A Modbus master writes a register back when something else has changed it.",
        is_relied_on_by: |program| !program.settings.modbus_slaves.is_empty(),
    },
];
