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
    let written = std::fs::create_dir_all(Path::new(".").join(path.with_file_name("")))
        .and_then(|()| files::write(path, text.as_bytes()));
    written.map_err(|error| Stop::Unusable(format!("cannot write {}: {error}", path.display())))
}

pub fn test(
    paths: &[PathBuf],
    junit: Option<&Path>,
    vcd: Option<&Path>,
    language: Language,
) -> Result<(), Stop> {
    let found = paths
        .iter()
        .map(|path| scenario_files(path))
        .collect::<Result<Vec<_>, _>>()
        .map_err(Stop::Unusable)?;
    let read = |file: &PathBuf| files::read_text(file, morsetto_scenario::MAX_BYTES);
    let texts = found.iter().flatten().map(read).collect::<Result<Vec<_>, _>>().map_err(Stop::Unusable)?;
    let tester = Tester::new(language, Options { remembers: vcd.is_some(), ..Options::default() });
    let (mut passed, mut failed, mut outcomes) = (0, 0, Vec::new());
    for (file, text) in found.iter().flatten().zip(&texts) {
        let path = file.display().to_string();
        let read_program = |name: &str| files::read_text(&files::beside(file, name), SOURCE_BYTES);
        for mut outcome in tester.run(text, &path, read_program) {
            show(&outcome, &path)?;
            *(if outcome.failure.is_none() { &mut passed } else { &mut failed }) += 1;
            if let Some((folder, session)) = vcd.zip(outcome.session.take()) {
                let name: String = outcome
                    .name
                    .chars()
                    .take(60)
                    .map(|c| if c.is_alphanumeric() { c } else { '-' })
                    .collect();
                write(
                    &folder.join(format!("{:03}-{name}.vcd", passed + failed)),
                    &reports::vcd(&session, &reports::used_signals(&session)),
                )?;
            }
            outcomes.push((path.clone(), outcome));
        }
    }
    junit.into_iter().try_for_each(|path| write(path, &reports::junit(&outcomes)))?;
    print(format_args!("{passed} passed, {failed} failed\n"))?;
    if failed == 0 { Ok(()) } else { Err(Stop::Rejected) }
}
