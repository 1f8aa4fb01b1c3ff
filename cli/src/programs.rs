//! The commands that take one program.

use std::path::{Path, PathBuf};

use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_compiler::text::{Style, decode};
use morsetto_locale::{ToMessage, message};
use morsetto_model::{Image, Target};

use crate::rule_warnings::warn_of_rules;
use crate::sources::{Program, project_in};
use crate::{Source, Stop, Wording, complain, files};

const IMAGE_EXTENSION: &str = "mimg";
const PROGRAM_EXTENSIONS: [&str; 2] = ["equ", "ext"];
/// No command's output replaces a file with one of these.
const PROTECTED_EXTENSIONS: [&str; 3] =
    ["scn", morsetto_project::file::EXTENSION, morsetto_project::backup::EXTENSION];

/// For a command whose program is optional.
pub fn compile_if_given(
    file: Option<&Path>,
    target: Option<Target>,
    controller: Option<&str>,
) -> Result<Option<Program>, Stop> {
    let Some(file) = file else { return Ok(None) };
    let controller = controller.map(str::to_owned);
    Source { file: file.to_owned(), target, controller, wording: Wording::default() }.compile().map(Some)
}

/// Takes a program or its image.
pub fn load(source: &Source) -> Result<Image, Stop> {
    let bytes = files::read_bytes(&source.file, Image::MAX_BYTES).map_err(Stop::Unusable)?;
    if !Image::is_image(&bytes) {
        return source.compile_bytes(&bytes).map(|program| program.package.image);
    }
    let image = Image::from_bytes(&bytes).map_err(|error| source.unreadable(error.to_message()))?;
    match source.target {
        Some(target) if target != image.target => {
            Err(source.unreadable(message!("it was built for {}, not {}", image.target, target)))
        }
        _ => Ok(image),
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

fn exists_with_extension(path: &Path, extensions: &[&str]) -> bool {
    path.exists()
        && path.extension().is_some_and(|own| extensions.iter().any(|each| own.eq_ignore_ascii_case(each)))
}

pub fn check(source: &Source, is_strict: bool) -> Result<(), Stop> {
    let unportable = source.compile()?.checked.unportable;
    if is_strict && unportable > 0 {
        complain(unfit(source, unportable));
        return Err(Stop::Rejected);
    }
    Ok(())
}

pub fn unfit(source: &Source, places: usize) -> String {
    let path = source.file.display().to_string();
    message!("{}: places that the vendor's tool may refuse: {}", path, places)
        .in_language(source.wording.language)
}

pub fn build(source: &Source, output: Option<PathBuf>) -> Result<(), Stop> {
    let image = source.compile()?.package.image;
    let output = output.unwrap_or_else(|| source.file.with_extension(IMAGE_EXTENSION));
    if is_same_file(&output, &source.file)
        || exists_with_extension(&output, &PROGRAM_EXTENSIONS)
        || exists_with_extension(&output, &PROTECTED_EXTENSIONS)
    {
        let why = "that would overwrite a program or a scenario; name another file with -o";
        return Err(Stop::cannot_write(&output, why));
    }
    files::write(&output, &image.to_bytes()).map_err(|error| Stop::cannot_write(&output, error))?;
    complain(format_args!("wrote {} for {}", output.display(), image.target));
    Ok(())
}

fn tell_assumptions(image: &Image, source: &Source) {
    let language = source.wording.language;
    let assumptions = morsetto_probe::relied_on(image);
    if !assumptions.is_empty() {
        complain(
            message!("No manual confirms these assumptions, which the program may rely on:")
                .in_language(language),
        );
    }
    for assumption in assumptions {
        complain(format_args!("  {}: {}", assumption.name, language.text(assumption.summary)));
    }
}

/// For a text that is made from the source.
pub fn refuse_to_overwrite_work(source: &Source, output: &Path) -> Result<(), Stop> {
    if is_same_file(output, &source.file) {
        return Err(Stop::cannot_write(output, "that is the program itself"));
    }
    if exists_with_extension(output, &PROTECTED_EXTENSIONS) {
        return Err(Stop::cannot_write(output, "that would overwrite a project or a scenario"));
    }
    Ok(())
}

pub fn export(source: &Source, output: &Path) -> Result<(), Stop> {
    let program = source.compile()?;
    refuse_to_overwrite_work(source, output)?;
    warn_of_rules(&program, source.wording.language);
    let Program { package, left_out, checked, .. } = program;
    let bytes = morsetto_compiler::export(&package.source, Some(package.image.target))
        .map_err(|error| Stop::cannot_write(output, error))?;
    files::write(output, &bytes).map_err(|error| Stop::cannot_write(output, error))?;
    if checked.unportable > 0 {
        complain(unfit(source, checked.unportable));
    }
    tell_assumptions(&package.image, source);
    if let Some(left_out) = left_out {
        let note = message!("“{}” does not hold {}.", output.display().to_string(), left_out);
        complain(format_args!("note: {}", note.in_language(source.wording.language)));
    }
    Ok(())
}

/// Keeps the file's encoding and line ends.
pub fn format(path: &Path) -> Result<(), Stop> {
    let bytes = files::read_bytes(path, SOURCE_BYTES).map_err(Stop::Unusable)?;
    if project_in(path, &bytes).is_some() {
        return Err(Stop::cannot_write(path, "it is a project file; use Format in the IDE"));
    }
    let text =
        decode(&bytes, SOURCE_BYTES).map_err(|error| Stop::Unusable(files::cannot_read(path, error)))?;
    let formatted = morsetto_compiler::assist::format(&text);
    if formatted == text {
        return Ok(());
    }
    files::write(path, &Style::of(&bytes).encode(&formatted)).map_err(|error| Stop::cannot_write(path, error))
}
