//! Every recipe compiles cleanly, passes its test and keeps its rules.

use morsetto_compiler::compile;
use morsetto_locale::Language;
use morsetto_model::Target;
use morsetto_project::{Project, Sheet};
use morsetto_prove::{Subject, Verdict, prove};
use morsetto_recipes::{FieldKind, Form, RECIPES, Recipe};
use morsetto_scenario::Tester;

const ENGLISH: Language = Language::English;

fn empty(target: Target) -> Project {
    let mut project = Project::default();
    project.target = Some(target);
    project
}

fn recipe(id: &str) -> &'static Recipe {
    RECIPES.iter().find(|recipe| recipe.id == id).unwrap()
}

fn with_usual(recipe: &Recipe, project: &Project, language: Language) -> Project {
    let added = recipe.added_to(project, &recipe.form(project, language), language);
    added.unwrap_or_else(|why| panic!("{} on {:?}: {why}", recipe.id, project.target)).project
}

fn each_offered() -> impl Iterator<Item = (&'static Recipe, Target)> {
    RECIPES.iter().flat_map(|recipe| recipe.targets.iter().map(move |&target| (recipe, target)))
}

/// The diagnostics, failed tests and notices.
fn problems(project: &Project) -> Vec<String> {
    let compilation = compile(&project.program().0, project.target);
    let target = compilation.target;
    let mut found: Vec<_> =
        compilation.diagnostics.iter().map(|each| format!("{target}: {}", each.message)).collect();
    let outcomes: Vec<_> = project.run_tests(0, Default::default()).collect();
    assert!(!outcomes.is_empty());
    for outcome in outcomes.iter().filter(|each| each.failure.is_some() || !each.notices.is_empty()) {
        found.push(format!("{target} {}: {:?} {:?}", outcome.name, outcome.failure, outcome.notices));
    }
    found
}

fn assert_none(problems: &[String]) {
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}

#[test]
fn each_works_alone_in_every_language() {
    let mut found = Vec::new();
    for (recipe, target) in each_offered() {
        for language in Language::ALL {
            found.extend(problems(&with_usual(recipe, &empty(target), language)));
        }
    }
    found.dedup();
    assert_none(&found);
}

#[test]
fn every_rule_is_proved() {
    let mut found = Vec::new();
    for (recipe, target) in each_offered() {
        let project = with_usual(recipe, &empty(target), ENGLISH);
        let rules = Tester::default().rules_on(project.text(Sheet::Tests), project.members(), 0).unwrap();
        let subject = Subject::new(rules.image, rules.memory, &[]);
        for rule in rules.rules {
            let verdict = prove(&subject, &rule.claim.unwrap(), &[], &|| false);
            if !matches!(verdict, Verdict::Proved(_)) {
                found.push(format!("{target} {}: {verdict:?}", rule.text));
            }
        }
    }
    assert_none(&found);
}

#[test]
fn all_fit_in_one_project() {
    let mut found = Vec::new();
    for target in Target::ALL {
        let mut project = empty(target);
        for recipe in RECIPES.iter().filter(|recipe| recipe.targets.contains(&target)) {
            project = with_usual(recipe, &project, ENGLISH);
        }
        found.extend(problems(&project));
    }
    assert_none(&found);
}

#[test]
fn each_works_with_other_values() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut found = Vec::new();
    for (recipe, target) in each_offered() {
        let project = empty(target);
        let mut form = recipe.form(&project, ENGLISH);
        for (field, value) in recipe.fields.iter().zip(&mut form.values) {
            *value = match field.kind {
                FieldKind::Point(_) => continue,
                FieldKind::Seconds { min, max, .. } | FieldKind::Temperature { min, max, .. } => {
                    format!("{},{}", random.u16(min..max), random.u8(0..10))
                }
                FieldKind::Number { min, max, .. } => random.u16(min..=max).to_string(),
                FieldKind::TimeOfDay { .. } => format!("{}:{:02}", random.u8(4..24), random.u8(0..60)),
            };
        }
        found.extend(problems(&recipe.added_to(&project, &form, ENGLISH).unwrap().project));
    }
    assert_none(&found);
}

#[test]
fn a_second_copy_is_numbered_and_a_guessed_target_is_written_down() {
    let light = recipe("two-way-light");
    let project = with_usual(light, &Project::default(), ENGLISH);
    let form = light.form(&project, ENGLISH);
    assert_eq!(form.name, "Hall2");
    let added = light.added_to(&project, &Form { name: "caffè bar".to_owned(), ..form }, ENGLISH).unwrap();
    let first = added.project.text(Sheet::Equations).lines().nth(added.first_line as usize - 1).unwrap();
    assert!(first.starts_with("// caffè bar: "));
    assert!(added.code.contains("CaffeBarCeilingLight"));
    assert_none(&problems(&added.project));
}

#[test]
fn recipes_share_a_night_signal() {
    for target in Target::ALL {
        let project = with_usual(recipe("night-schedule"), &empty(target), ENGLISH);
        let light = recipe("presence-light");
        let mut form = light.form(&project, ENGLISH);
        form.values[0] =
            form.offers[0].iter().find(|offer| offer.name == "DrivewayIsNight").unwrap().address.clone();
        assert_none(&problems(&light.added_to(&project, &form, ENGLISH).unwrap().project));
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let light = recipe("two-way-light");
    let mut project = with_usual(light, &empty(Target::Mcp4), ENGLISH);
    let refusal = |recipe: &Recipe, project: &Project, change: fn(&mut Form)| {
        let mut form = recipe.form(project, ENGLISH);
        change(&mut form);
        recipe.added_to(project, &form, ENGLISH).unwrap_err()
    };
    assert!(refusal(light, &project, |form| form.values[1] = form.values[0].clone()).contains("twice"));
    assert!(refusal(light, &project, |form| form.values[2] = "O1.1".into()).contains("already drives"));
    assert!(refusal(light, &project, |form| form.values[2] = "I1.8".into()).contains("suits"));
    assert!(refusal(light, &project, |form| form.name = "hall".into()).contains("taken"));
    assert!(refusal(light, &project, |form| form.name = "1".into()).contains("letter"));
    assert!(
        refusal(recipe("stair-light"), &project, |form| form.values[2] = "0".into()).contains("from 1 to")
    );
    assert!(refusal(recipe("shutter"), &empty(Target::Dfcp4), |_| {}).contains("not for"));
    project.text_mut(Sheet::Equations).push_str("O1.8 = &\n");
    assert!(refusal(light, &project, |_| {}).contains("errors"));
}
