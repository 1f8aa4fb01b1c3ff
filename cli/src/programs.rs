//! The commands that take one program.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use morsetto_compiler::Severity;
use morsetto_compiler::diagnostics::render;
use morsetto_compiler::limits::SOURCE_BYTES;
use morsetto_compiler::text::{LineIndex, Style, decode};
use morsetto_link::Package;
use morsetto_locale::{Message, ToMessage, message};
use morsetto_model::{Image, Target};

use crate::{Source, Stop, Wording, complain, files};

const IMAGE_EXTENSION: &str = "mimg";
/// An image never replaces a file with one of these.
const TEXT_EXTENSIONS: [&str; 3] = ["equ", "ext", "scn"];

/// Compiles a program's text, and prints its diagnostics.
pub fn compile(source: &Source) -> Result<Image, Stop> {
    compile_text(source, &files::read_text(&source.file, SOURCE_BYTES).map_err(Stop::Unusable)?)
}

/// Compiles a program for an upload. The source in it names its target, so that it compiles alike when it is read back.
pub fn package(source: &Source) -> Result<Package, Stop> {
    let text = files::read_text(&source.file, SOURCE_BYTES).map_err(Stop::Unusable)?;
    let image = compile_text(source, &text)?;
    let name = source.file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Package { name, source: morsetto_compiler::standing_alone(&text, image.target).into_owned(), image })
}

/// As [`package`], for a command whose program is optional.
pub fn optional_package(file: Option<&Path>, target: Option<Target>) -> Result<Option<Package>, Stop> {
    let Some(file) = file else { return Ok(None) };
    package(&Source { file: file.to_owned(), target, wording: Wording::default() }).map(Some)
}

fn compile_text(source: &Source, text: &str) -> Result<Image, Stop> {
    let compilation = morsetto_compiler::compile_in(source.wording.language, text, source.target);
    let lines = LineIndex::new(text);
    let path = source.file.display().to_string();
    let is_coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    for diagnostic in &compilation.diagnostics {
        complain(render(diagnostic, &lines, &path, 1, is_coloured) + "\n");
    }
    if let Some(image) = compilation.image {
        return Ok(image);
    }
    let severities = compilation.diagnostics.iter().map(|diagnostic| diagnostic.severity());
    let errors = severities.filter(|severity| *severity == Severity::Error).count();
    complain(format_args!("{path}: {errors} {}", if errors == 1 { "error" } else { "errors" }));
    Err(Stop::Rejected)
}

/// Takes a program's text or its image.
pub fn load(source: &Source) -> Result<Image, Stop> {
    let unreadable = |why: Message| {
        let message = message!("cannot read {}: {}", source.file.display().to_string(), why);
        Stop::Unusable(message.in_language(source.wording.language))
    };
    let bytes = files::read_bytes(&source.file, Image::MAX_BYTES).map_err(Stop::Unusable)?;
    if !Image::is_image(&bytes) {
        let text = decode(&bytes, SOURCE_BYTES).map_err(|error| unreadable(error.to_message()))?;
        return compile_text(source, &text);
    }
    let image = Image::from_bytes(&bytes).map_err(|error| unreadable(error.to_message()))?;
    match source.target {
        Some(target) if target != image.target => {
            Err(unreadable(message!("it was built for {}, not {}", image.target, target)))
        }
        _ => Ok(image),
    }
}

pub fn build(source: &Source, output: Option<PathBuf>) -> Result<(), Stop> {
    let image = compile(source)?;
    let output = output.unwrap_or_else(|| source.file.with_extension(IMAGE_EXTENSION));

    let is_text = output
        .extension()
        .is_some_and(|own| TEXT_EXTENSIONS.iter().any(|text| own.eq_ignore_ascii_case(text)));
    if is_same_file(&output, &source.file) || (is_text && output.exists()) {
        let why = "that would overwrite a program or a scenario; name another file with -o";
        return Err(Stop::cannot_write(&output, why));
    }
    files::write(&output, &image.to_bytes()).map_err(|error| Stop::cannot_write(&output, error))?;
    complain(format_args!("wrote {} for {}", output.display(), image.target));
    Ok(())
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

pub fn export(source: &Source, output: &Path) -> Result<(), Stop> {
    let Package { source: text, image, .. } = package(source)?;
    if is_same_file(output, &source.file) {
        return Err(Stop::cannot_write(output, "that is the program itself"));
    }
    let bytes = morsetto_compiler::export(&text, Some(image.target))
        .map_err(|error| Stop::cannot_write(output, error))?;
    files::write(output, &bytes).map_err(|error| Stop::cannot_write(output, error))
}

/// Keeps the file's encoding and line ends.
pub fn format(path: &Path) -> Result<(), Stop> {
    let bytes = files::read_bytes(path, SOURCE_BYTES).map_err(Stop::Unusable)?;
    let text =
        decode(&bytes, SOURCE_BYTES).map_err(|error| Stop::Unusable(files::cannot_read(path, error)))?;
    let formatted = morsetto_compiler::assist::format(&text);
    if formatted == text {
        return Ok(());
    }
    files::write(path, &Style::of(&bytes).encode(&formatted)).map_err(|error| Stop::cannot_write(path, error))
}
