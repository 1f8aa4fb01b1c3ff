//! `morsetto test`.

use std::path::{Path, PathBuf};

use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_locale::Language;
use morsetto_scenario::{Failure, Options, Outcome, Tester, duration, reports};
use walkdir::WalkDir;

use crate::{Stop, complain, files, print};

fn scenario_files(path: &Path) -> Result<Vec<PathBuf>, String> {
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
    if found.is_empty() { Err(format!("there is no .scn file in {}", path.display())) } else { Ok(found) }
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

fn write(path: &Path, text: &str) -> Result<(), Stop> {
    let written =
        std::fs::create_dir_all(files::folder_of(path)).and_then(|()| files::write(path, text.as_bytes()));
    written.map_err(|error| Stop::Unusable(format!("cannot write {}: {error}", path.display())))
}

/// `003-the-test-s-name.vcd`
fn vcd_name(number: usize, test_name: &str) -> String {
    const LETTERS_KEPT: usize = 60;
    let letters = test_name.chars().take(LETTERS_KEPT);
    let name: String = letters.map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
    format!("{number:03}-{name}.vcd")
}

pub fn test(
    paths: &[PathBuf],
    junit: Option<&Path>,
    vcd: Option<&Path>,
    language: Language,
) -> Result<(), Stop> {
    // Every file is read first, so that one that cannot be read stops the command before any test runs.
    let mut scenarios = Vec::new();
    for path in paths {
        scenarios.extend(scenario_files(path).map_err(Stop::Unusable)?);
    }
    let mut texts = Vec::new();
    for file in &scenarios {
        texts.push(files::read_text(file, morsetto_scenario::MAX_BYTES).map_err(Stop::Unusable)?);
    }

    let tester = Tester::new(language, Options { remembers: vcd.is_some(), ..Options::default() });
    let mut outcomes = Vec::new();
    for (file, text) in scenarios.iter().zip(&texts) {
        let path = file.display().to_string();
        let read_program = |name: &str| files::read_text(&files::beside(file, name), SOURCE_BYTES);
        for mut outcome in tester.run(text, &path, read_program) {
            show(&outcome, &path)?;
            if let Some(folder) = vcd
                && let Some(session) = outcome.session.take()
            {
                let dump = reports::vcd(&session, &reports::used_signals(&session));
                write(&folder.join(vcd_name(outcomes.len() + 1, &outcome.name)), &dump)?;
            }
            outcomes.push((path.clone(), outcome));
        }
    }

    if let Some(path) = junit {
        write(path, &reports::junit(&outcomes))?;
    }
    let failed = outcomes.iter().filter(|(_, outcome)| outcome.failure.is_some()).count();
    let passed = outcomes.len() - failed;
    print(format_args!("{passed} passed, {failed} failed\n"))?;
    if failed == 0 { Ok(()) } else { Err(Stop::Rejected) }
}
