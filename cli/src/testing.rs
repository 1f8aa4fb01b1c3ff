//! `morsetto test`.

use std::path::{Path, PathBuf};

use clap::Args;
use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_compiler::text::decode_owned;
use morsetto_locale::{Language, Message, ToMessage};
use morsetto_project::{Project, Sheet};
use morsetto_scenario::{Failure, Outcome, Tester, duration, reports};
use walkdir::WalkDir;

use crate::sources::{find_controller, project_in};
use crate::{Stop, Wording, complain, files, print};

#[derive(Args)]
pub struct Options {
    /// Scenario files, .morsetto projects, or folders to search for .scn files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only this controller's tests of a project [default: those of all]
    #[arg(long, value_name = "NAME")]
    controller: Option<String>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also write each test's trace as a VCD file into this folder
    #[arg(long, value_name = "DIR")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    wording: Wording,
}

/// The file itself, or the scenarios under a folder.
pub fn scenario_files(path: &Path) -> Result<Vec<PathBuf>, String> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = Vec::new();
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
        let file = entry.map_err(|error| files::cannot_read(path, error))?.into_path();
        if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("scn")) && file.is_file() {
            found.push(file);
        }
    }
    Ok(found)
}

fn show(outcome: &Outcome, path: &str) -> Result<(), Stop> {
    let verdict = if outcome.failure.is_none() { "ok  " } else { "FAIL" };
    print(format_args!("{verdict} {path}: {}\n", outcome.name))?;
    if let Some(Failure { line, at, message }) = &outcome.failure {
        let time = at.map(|at| format!(" at {}:", duration::format(at))).unwrap_or_default();
        print(format_args!("     {path}:{line}:{time} {}\n", message.replace('\n', "\n     ")))?;
    }
    for notice in &outcome.notices {
        complain(format_args!("     note: {notice}"));
    }
    Ok(())
}

pub fn write(path: &Path, text: &str) -> Result<(), Stop> {
    let written =
        std::fs::create_dir_all(files::folder_of(path)).and_then(|()| files::write(path, text.as_bytes()));
    written.map_err(|error| Stop::cannot_write(path, error))
}

/// `003-the-test-s-name.vcd`
pub fn numbered_name(number: usize, title: &str, extension: &str) -> String {
    const LETTERS_KEPT: usize = 60;
    let letters = title.chars().take(LETTERS_KEPT);
    let name: String = letters.map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
    format!("{number:03}-{name}.{extension}")
}

/// A file's tests, with all that they need to run.
pub enum Tests {
    Scenario(String),
    /// With the controllers whose Tests tabs are to be run.
    Project(Project, Vec<usize>),
}

/// What reports call one controller's Tests tab of the project at `path`.
pub fn label_of(path: &str, project: &Project, controller: usize) -> String {
    let labels = project.labels();
    if labels.len() == 1 { path.to_owned() } else { format!("{path} ({})", labels[controller]) }
}

pub fn read_tests(file: &Path, controller: Option<&str>, language: Language) -> Result<Tests, Stop> {
    let unreadable = |why: Message| Stop::Unusable(files::cannot_read(file, why.in_language(language)));
    let bytes = files::read_bytes(file, morsetto_scenario::MAX_BYTES).map_err(Stop::Unusable)?;
    let Some(project) = project_in(file, &bytes) else {
        let text = decode_owned(bytes, morsetto_scenario::MAX_BYTES);
        return text.map(Tests::Scenario).map_err(|error| unreadable(error.to_message()));
    };
    let project = project.map_err(unreadable)?;
    let has_tests = |&index: &usize| !project.controllers()[index].text(Sheet::Tests).trim().is_empty();
    let mut chosen: Vec<_> = match controller {
        Some(label) => vec![find_controller(&project, Some(label), file)?],
        None => (0..project.controllers().len()).filter(has_tests).collect(),
    };
    if chosen.is_empty() {
        // Running an empty tab says that there is no test.
        chosen.push(0);
    }
    Ok(Tests::Project(project, chosen))
}

pub fn test(options: &Options) -> Result<(), Stop> {
    // Every file is read first, so that one that cannot be read stops the command before any test runs.
    let mut all_tests = Vec::new();
    for path in &options.paths {
        let found = scenario_files(path).map_err(Stop::Unusable)?;
        if found.is_empty() {
            return Err(Stop::Unusable(format!("there is no .scn file in {}", path.display())));
        }
        for file in found {
            let tests = read_tests(&file, options.controller.as_deref(), options.wording.language)?;
            all_tests.push((tests, file));
        }
    }
    if options.controller.is_some() && all_tests.iter().all(|(tests, _)| matches!(tests, Tests::Scenario(_)))
    {
        return Err(Stop::Unusable("--controller is for a .morsetto project, and none was given".to_owned()));
    }

    let run_options = morsetto_scenario::Options { remembers: options.vcd.is_some(), ..Default::default() };
    let tester = Tester::new(options.wording.language, run_options);
    let mut outcomes = Vec::new();
    let mut report = |path: &str, mut outcome: Outcome| -> Result<(), Stop> {
        show(&outcome, path)?;
        if let Some(folder) = &options.vcd
            && let Some(session) = outcome.session.take()
        {
            let dump = reports::vcd(&session, &reports::used_signals(&session));
            write(&folder.join(numbered_name(outcomes.len() + 1, &outcome.name, "vcd")), &dump)?;
        }
        outcomes.push((path.to_owned(), outcome));
        Ok(())
    };
    for (tests, file) in &all_tests {
        let path = file.display().to_string();
        match tests {
            Tests::Scenario(text) => {
                let read_program = |name: &str| files::read_text(&files::beside(file, name), SOURCE_BYTES);
                for outcome in tester.run(text, &path, read_program) {
                    report(&path, outcome)?;
                }
            }
            Tests::Project(project, chosen) => {
                for &index in chosen {
                    let path = label_of(&path, project, index);
                    for outcome in project.run_tests(index, tester) {
                        report(&path, outcome)?;
                    }
                }
            }
        }
    }

    if let Some(path) = &options.junit {
        write(path, &reports::junit(&outcomes))?;
    }
    let failed = outcomes.iter().filter(|(_, outcome)| outcome.failure.is_some()).count();
    let passed = outcomes.len() - failed;
    print(format_args!("{passed} passed, {failed} failed\n"))?;
    if failed == 0 { Ok(()) } else { Err(Stop::Rejected) }
}
