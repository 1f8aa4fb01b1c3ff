//! The program that a command is given: a text file, or one controller of a project file.

use std::io::IsTerminal;
use std::path::Path;

use morsetto_compiler::diagnostics::render;
use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_compiler::text::{LineIndex, decode};
use morsetto_compiler::{Diagnostic, Severity, compile_in, standing_alone};
use morsetto_link::Package;
use morsetto_link::host::settings::{Item, Values};
use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::{Image, Span, Target};
use morsetto_project::file::is_project_file;
use morsetto_project::{Layout, Project};

use crate::{Source, Stop, complain, files};

/// A program that has compiled.
pub struct Program {
    /// The source in it names its target, so that it compiles alike when it is read back.
    pub package: Package,
    /// Each day of each scheduler zone that the project has times for. A text file has none.
    pub schedule: Values,
    /// What the project holds besides the package's source.
    pub left_out: Option<Message>,
    /// The program as its diagnostics saw it.
    pub checked: Checked,
    /// The project that it is from, with its controller chosen.
    pub project: Option<Project>,
}

pub struct Checked {
    pub text: String,
    pub image: Image,
    /// Where a project's tabs are in the text.
    layout: Option<Layout>,
    /// How many of its diagnostics are about forms that the manual forbids or never shows.
    pub unportable: usize,
}

impl Checked {
    /// Such as `hall.equ:12`, or `house.morsetto (Equations):12`.
    pub fn name_of_line(&self, path: &Path, line: u32) -> String {
        match self.layout.as_ref().map(|layout| layout.sheet_line(line)) {
            Some((sheet, line)) => format!("{} ({}):{line}", path.display(), sheet.title()),
            None => format!("{}:{line}", path.display()),
        }
    }
}

/// Reads a file as a project file, if it is one.
pub fn project_in(path: &Path, bytes: &[u8]) -> Option<Result<Project, Message>> {
    let name = path.to_string_lossy();
    is_project_file(&name, bytes)
        .then(|| Project::from_bytes(&name, bytes).map_err(|error| error.to_message()))
}

/// The index of the controller with this label. Without a label, the project must have only one.
pub fn find_controller(project: &Project, label: Option<&str>, path: &Path) -> Result<usize, Stop> {
    let labels = project.labels();
    let why = match label {
        None if labels.len() == 1 => return Ok(0),
        None => "has several controllers, so choose one with --controller".to_owned(),
        Some(label) => match labels.iter().position(|each| each.to_lowercase() == label.to_lowercase()) {
            Some(index) => return Ok(index),
            None => format!("has no controller “{label}”; it has"),
        },
    };
    Err(Stop::Unusable(format!("{} {why}: {}", path.display(), labels.join(", "))))
}

fn schedule_of(project: &Project, target: Target) -> Values {
    let mut schedule = Values::new();
    for zone in project.dashboard.zones_in_use().filter(|_| target.memory().has_scheduler) {
        for day in 1..=7 {
            schedule.insert(Item::Day { zone, day }, project.dashboard.day(zone, day).to_vec());
        }
    }
    schedule
}

/// A project's diagnostic, with the tab beside the file's name and the lines counted in the tab.
fn render_in_tab(
    diagnostic: &Diagnostic,
    text: &str,
    layout: &Layout,
    path: &str,
    is_coloured: bool,
) -> String {
    let lines = LineIndex::new(text);
    let place_of = |span: Span| layout.sheet_line(lines.line(span.start));
    let (sheet, _) = place_of(diagnostic.span);
    let tab = layout.span(sheet).unwrap_or_default();
    let in_tab = |span: Span| Span {
        start: span.start.min(tab.end) - tab.start,
        end: span.end.min(tab.end) - tab.start,
    };
    let mut own = Diagnostic { related: None, ..diagnostic.clone() };
    if diagnostic.span != Span::default() {
        own.span = in_tab(diagnostic.span);
    }
    if let Some((span, label)) = diagnostic.related.as_deref() {
        match place_of(*span) {
            (other, _) if other == sheet => own.related = Some(Box::new((in_tab(*span), label.clone()))),
            (other, line) => own.message += &format!(" ({}:{line}: {label})", other.title()),
        }
    }
    render(&own, &LineIndex::new(tab.of(text)), &format!("{path} ({})", sheet.title()), 1, is_coloured)
}

impl Source {
    pub fn unreadable(&self, why: Message) -> Stop {
        let message = message!("cannot read {}: {}", self.file.display().to_string(), why);
        Stop::Unusable(message.in_language(self.wording.language))
    }

    /// Compiles the program, and prints its diagnostics.
    pub fn compile(&self) -> Result<Program, Stop> {
        self.compile_bytes(
            &files::read_bytes(&self.file, morsetto_project::file::MAX_BYTES).map_err(Stop::Unusable)?,
        )
    }

    /// As [`Self::compile`], with the file read already.
    pub fn compile_bytes(&self, bytes: &[u8]) -> Result<Program, Stop> {
        if let Some(project) = project_in(&self.file, bytes) {
            return self.compile_project(project.map_err(|why| self.unreadable(why))?);
        }
        if self.controller.is_some() {
            let path = self.file.display();
            return Err(Stop::Unusable(format!(
                "--controller is for a .morsetto project, and {path} is none"
            )));
        }
        let text = decode(bytes, SOURCE_BYTES).map_err(|error| self.unreadable(error.to_message()))?;
        let checked = self.compile_text(&text, self.target, None)?;
        let image = checked.image.clone();
        let name = self.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let package = Package { name, source: standing_alone(&text, image.target).into_owned(), image };
        Ok(Program { package, schedule: Values::new(), left_out: None, checked, project: None })
    }

    fn compile_project(&self, mut project: Project) -> Result<Program, Stop> {
        project.choose(find_controller(&project, self.controller.as_deref(), &self.file)?);
        let (text, layout) = project.program();
        let checked = self.compile_text(&text, self.target.or(project.target), Some(&layout))?;
        let target = checked.image.target;
        // The image's lines must be those of the source that travels with it.
        project.target = Some(target);
        let source = project.to_equ();
        let image = morsetto_compiler::compile(&source, Some(target)).image;
        let image = image.ok_or_else(|| self.unreadable(message!("the program has errors")))?;
        Ok(Program {
            schedule: schedule_of(&project, target),
            left_out: project.left_out_of_equ(),
            checked,
            package: Package { name: project.name.clone(), source, image },
            project: Some(project),
        })
    }

    fn compile_text(
        &self,
        text: &str,
        target: Option<Target>,
        layout: Option<&Layout>,
    ) -> Result<Checked, Stop> {
        let compilation = compile_in(self.wording.language, text, target);
        let lines = LineIndex::new(text);
        let path = self.file.display().to_string();
        let is_coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        for diagnostic in &compilation.diagnostics {
            let shown = match layout {
                Some(layout) => render_in_tab(diagnostic, text, layout, &path, is_coloured),
                None => render(diagnostic, &lines, &path, 1, is_coloured),
            };
            complain(shown + "\n");
        }
        let unportable = compilation.unportable().count();
        if let Some(image) = compilation.image {
            return Ok(Checked { text: text.to_owned(), image, layout: layout.cloned(), unportable });
        }
        let errors = compilation.diagnostics.iter().filter(|each| each.severity() == Severity::Error).count();
        complain(format_args!("{path}: {errors} {}", if errors == 1 { "error" } else { "errors" }));
        Err(Stop::Rejected)
    }
}
