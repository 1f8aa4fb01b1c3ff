use morsetto_locale::Language;
use morsetto_model::program::{Command, Contact, Formula, Logic, Step, Term};
use morsetto_model::{Bit, Target};
use morsetto_project::{Project, Sheet};

use super::*;
use crate::state::examples::EXAMPLES;

fn analysed(text: &str) -> Analysis {
    let mut project = Project::default();
    *project.text_mut(Sheet::Equations) = text.to_owned();
    Analysis::of(String::new(), &project, Language::English)
}

/// The first rung's state, when only these addresses can be read.
fn state_of(text: &str, values: &[(&str, u16)]) -> RungState {
    let analysis = analysed(text);
    let labels = Labels::of(analysis.compilation.image.as_ref().unwrap());
    let read =
        |place| values.iter().find(|(each, _)| *each == labels.place(place).address).map(|each| each.1);
    Rung::of(entries(&analysis)[0].equation, &labels).state(&read, &|_| None)
}

fn bit(index: u8) -> Bit {
    Target::Mcp4.memory().inputs.cell(1, 1).bit(index.into())
}

fn add_random_formula(random: &mut fastrand::Rng, depth: u8, steps: &mut Vec<Step>) {
    if depth == 0 || random.u8(..4) == 0 {
        let contact = Contact { bit: bit(random.u8(1..8)), inverted: random.bool() };
        let command = Command { contact, on_level: random.bool(), has_priority: random.bool() };
        let terms = [Term::Contact(contact), Term::Set(command), Term::Reset(command)];
        steps.push(Step::Term(terms[random.usize(..3)]));
    } else {
        add_random_formula(random, depth - 1, steps);
        add_random_formula(random, depth - 1, steps);
        steps.push([Step::And, Step::Or, Step::Xor][random.usize(..3)]);
    }
    if random.bool() {
        steps.push(Step::Not);
    }
}

#[test]
fn the_power_at_the_coil_is_the_formula_s_value_or_unknown() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut steps = Vec::new();
        add_random_formula(&mut random, 4, &mut steps);
        let logic = Logic { output: bit(0), formula: Formula(steps), clears: Vec::new() };
        let on: Vec<Place> = (0..8).filter(|_| random.bool()).map(|index| bit(index).into()).collect();
        let is_closed = |contact: Contact| on.contains(&contact.bit.into()) != contact.inverted;
        let is_active = |command: Command| command.on_level && is_closed(command.contact);
        let is_overruled = (logic.formula.terms())
            .any(|term| matches!(*term, Term::Set(set) if set.has_priority && is_active(set)));
        let expected = logic.formula.evaluate(&mut Vec::new(), |term| match *term {
            Term::Contact(contact) => is_closed(contact),
            Term::Set(set) => is_active(set) || on.contains(&logic.output.into()),
            Term::Reset(reset) => !is_active(reset) || (!reset.has_priority && is_overruled),
            _ => unreachable!(),
        });
        let rung = Rung { network: Network::of(&logic), output: Some(logic.output.into()) };
        let power_without = |unread: Option<Place>| {
            let read = |place| (Some(place) != unread).then(|| u16::from(on.contains(&place)));
            rung.state(&read, &|_| None).flows[0].leaving()
        };
        assert_eq!(power_without(None), Some(expected), "{logic:?}");
        assert_ne!(power_without(Some(bit(random.u8(..8)).into())), Some(!expected), "{logic:?}");
    }
}

#[test]
fn a_comparison_inside_its_hysteresis_is_known_only_from_the_coil() {
    let power = |values| state_of("O1.1 = R1 > 100,10", values).flows[0].leaving();
    assert_eq!(power(&[("R1", 101)]), Some(true));
    assert_eq!(power(&[("R1", 95)]), None);
    assert_eq!(power(&[("R1", 95), ("O1.1", 1)]), Some(true));
    assert_eq!(power(&[("R1", 95), ("O1.1", 0)]), Some(false));
}

#[test]
fn a_contact_leads_to_its_rung_or_script_or_outside() {
    let analysis = analysed("O1.1 = V1 & V2 & I1.1\nV1 = I1.2\nSCRIPT 1\nTRIGGER = 1\nV2 = 1\nENDSCRIPT");
    let program = analysis.compilation.image.as_ref().unwrap();
    let entries = entries(&analysis);
    let places = Rung::of(entries[0].equation, &Labels::of(program)).places();
    let drivers: Vec<_> = places.into_iter().map(|place| driver_of(program, &entries, place)).collect();
    let line = analysis.layout.program_line(Sheet::Equations, 5).unwrap();
    assert_eq!(drivers, [Driver::Rung(0), Driver::Rung(1), Driver::Script(line), Driver::Outside]);
}

#[test]
fn a_long_formula_is_one_block() {
    let mut steps = vec![Step::Term(Term::Contact(Contact { bit: bit(1), inverted: false }))];
    for _ in 0..network::MOST_TERMS {
        steps.extend([steps[0], Step::Xor]);
    }
    let logic = Logic { output: bit(0), formula: Formula(steps), clears: Vec::new() };
    assert!(matches!(Network::of(&logic), Network::Block(_)));
}

#[test]
fn every_example_is_drawn() {
    for example in EXAMPLES {
        let Some(image) = morsetto_compiler::compile(example.text, None).image else { continue };
        let labels = Labels::of(&image);
        for equation in &image.equations {
            let rung = Rung::of(equation, &labels);
            let state = rung.state(&|_| Some(0), &|_| Some(false));
            assert_eq!(state.flows[0].leaving().is_some(), rung.output.is_some());
        }
    }
}

#[test]
fn a_latch_with_several_starts_has_one_holding_contact() {
    let analysis = analysed("V1 = (SI1.1 | SI1.2 | SI1.3) & RI1.4");
    let labels = Labels::of(analysis.compilation.image.as_ref().unwrap());
    let places = Rung::of(entries(&analysis)[0].equation, &labels).places();
    let addresses: Vec<_> = places.into_iter().map(|place| labels.place(place).address).collect();
    assert_eq!(addresses, ["V1", "I1.1", "I1.2", "I1.3", "V1", "I1.4"]);
}
