//! Writes a recipe into a project.

use morsetto_compiler::{Severity, compile_in};
use morsetto_locale::Language;
use morsetto_model::{Area, Target};
use morsetto_project::dashboard::{Dashboard, PointStyle, Scale};
use morsetto_project::{Project, Sheet};
use morsetto_scenario::with_rule_added;

use crate::draft::Draft;
use crate::site::Site;
use crate::template::{Syntax, fill, in_classic_dialect};
use crate::{Form, PointKind, Recipe};

/// A project with a recipe in it.
#[derive(Clone, Debug)]
pub struct Added {
    /// The changed copy.
    pub project: Project,
    /// What was added to the Equations tab.
    pub code: String,
    /// Where that begins in the tab, from 1.
    pub first_line: u32,
}

impl Recipe {
    /// A copy of the project with the recipe added to its current controller, or else why that cannot be.
    pub fn added_to(&self, project: &Project, form: &Form, language: Language) -> Result<Added, String> {
        let site = Site::of(project);
        if site.has_errors {
            return Err(language.say("The program has errors. Correct them first.", &[]));
        }
        if !self.targets.contains(&site.target) {
            return Err(language.say("This recipe is not for the {}.", &[&site.target.title()]));
        }
        let draft = Draft::new(self, site, form, language)?;
        let name = one_line(&form.name);
        let code = preamble(&draft) + &self.block(&draft, &name);

        let mut project = project.clone();
        let first_line = append(project.text_mut(Sheet::Equations), &code);
        let compilation = compile_in(language, &project.program().0, project.target);
        if let Some(error) = compilation.diagnostics.iter().find(|each| each.severity() == Severity::Error) {
            return Err(language.say("The recipe does not fit this program: {}", &[&error.message]));
        }

        let tests = project.text_mut(Sheet::Tests);
        for rule in fill(self.templates.rules, &draft.values, Syntax::Scenario) {
            *tests = with_rule_added(tests, &rule);
        }
        append(tests, &self.test(&draft, &name));
        project.dashboard.devices.extend(fill(self.templates.device, &draft.values, Syntax::Scenario));
        add_styles(&mut project.dashboard, &draft);
        Ok(Added { project, code, first_line })
    }

    /// The heading, the names and the equations.
    fn block(&self, draft: &Draft, name: &str) -> String {
        let mut text = format!("// {name}: {}\n", draft.language.text(self.summary));
        if let Some(scale) = draft.scale {
            let note = draft.language.say(
                "The sensor gives {} at 0 °C and {} at 40 °C.",
                &[&scale.number_for(0.0), &scale.number_for(40.0)],
            );
            text += &format!("// {note}\n");
        }
        let keyword = if draft.is_classic() { "#define" } else { "define" };
        let width = draft.definitions.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        for (name, address) in &draft.definitions {
            text += &format!("{keyword} {name:width$} {address}\n");
        }
        text.push('\n');
        // A Domino module that comes back would overwrite its outputs in RAM, and so break the rules.
        if draft.site.target == Target::Dfcp4 && !self.templates.rules.is_empty() {
            for relay in draft.points.iter().filter(|point| point.kind == PointKind::Relay) {
                text += &format!("RAMtoFIELD = ( {} )\n", relay.name);
            }
        }
        let code = self.templates.code;
        let template = if draft.is_classic() { in_classic_dialect(code) } else { code.to_owned() };
        text + &fill(&template, &draft.values, Syntax::Program).join("\n") + "\n"
    }

    fn test(&self, draft: &Draft, name: &str) -> String {
        let mut text = format!("test {name}: {}\n", draft.language.text(self.title));
        for step in fill(self.templates.test, &draft.values, Syntax::Scenario) {
            let words: Vec<_> = step.split_whitespace().collect();
            let is_virtual = |name: &str| {
                draft.points.iter().any(|point| point.name == name && point.address.area == Area::Virtual)
            };
            // The program drives a shared virtual point, so the test must force it.
            text += &match words[..] {
                ["set" | "given", point, "=", value] if is_virtual(point) => {
                    format!("  force {point} = {value}\n")
                }
                ["press", point] if is_virtual(point) => {
                    format!("  force {point} = 1\n  wait 100ms\n  force {point} = 0\n")
                }
                _ => format!("  {step}\n"),
            };
        }
        text
    }
}

/// The target, if it was only guessed, and the new modules.
fn preamble(draft: &Draft) -> String {
    let site = &draft.site;
    let mut text = String::new();
    if site.is_target_guessed {
        text += &format!("// target: {}\n", site.target.name());
    }
    for module in site.modules.iter().filter(|module| module.is_new && site.declares_modules) {
        let ports: Vec<_> = module.ports.iter().map(ToString::to_string).collect();
        if let Some(model) = module.model {
            if model.addresses.is_none() {
                let note =
                    draft.language.say("Check how many addresses this module takes. These are a guess.", &[]);
                text += &format!("// {note}\n");
            }
            text += &format!("{} = ({})\n", model.name, ports.join(", "));
        }
    }
    if !text.is_empty() {
        text.push('\n');
    }
    text
}

/// Tells the simulator how the newly named inputs act.
fn add_styles(dashboard: &mut Dashboard, draft: &Draft) {
    for point in draft.points.iter().filter(|point| point.is_new) {
        let mut style = PointStyle::default();
        match point.kind {
            PointKind::Switch => style.is_switch = true,
            PointKind::ClosedContact => style.is_normally_closed = true,
            PointKind::Temperature if draft.is_classic() => {
                style.scale = Some(Scale { full: 255, low: 0.0, high: 40.0, unit: "°C".to_owned() });
            }
            _ => continue,
        }
        dashboard.points.entry(point.address.to_string()).or_insert(style);
    }
}

/// Adds a paragraph after an empty line, and gives the number of its first line.
fn append(text: &mut String, paragraph: &str) -> u32 {
    text.truncate(text.trim_end().len());
    if !text.is_empty() {
        text.push_str("\n\n");
    }
    let first_line = text.matches('\n').count() as u32 + 1;
    text.push_str(paragraph);
    first_line
}

/// Without line ends, and without signs that begin a comment or continue a line.
fn one_line(name: &str) -> String {
    name.trim().replace(|letter: char| letter.is_control() || matches!(letter, '/' | '\\'), "-")
}
