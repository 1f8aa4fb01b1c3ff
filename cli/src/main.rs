//! The `morsetto` command.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod bridge;
mod files;
mod link;
mod loading;
mod monitor;
mod ports;
mod probe;
mod programs;
mod proving;
mod rule_warnings;
mod serve;
mod sources;
mod testing;
mod transfers;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};
use morsetto_compiler::assist::handover_sheet;
use morsetto_compiler::{Code, diagnostics};
use morsetto_link::host::LinkError;
use morsetto_locale::Language;
use morsetto_model::Target;

/// Checks, tests, runs and uploads programs for Duemmegi building controllers.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 success, 1 errors, failed tests, unproved rules or a failed link, 2 wrong usage or a file that cannot be read or written."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Args, Clone, Copy, Default)]
struct Wording {
    /// The language of diagnostics, failures and explanations: en, it or nl
    #[arg(long, value_name = "L", default_value = "en", value_parser = language_of_tag)]
    language: Language,
}

fn language_of_tag(tag: &str) -> Result<Language, &'static str> {
    Language::of_tag(tag).ok_or("the languages are en, it and nl")
}

#[derive(Args)]
struct Source {
    /// The program: an .EQU or .EXT file, or a .morsetto project
    file: PathBuf,
    /// Which controller of a project that has several
    #[arg(long, value_name = "NAME")]
    controller: Option<String>,
    /// mcp4, dfcp4, mcp or mcp-plus [default: what the file names, or else a guess]
    #[arg(long, value_name = "T")]
    target: Option<Target>,
    #[command(flatten)]
    wording: Wording,
}

#[derive(Subcommand)]
enum Command {
    /// Report a program's errors and warnings
    Check {
        #[command(flatten)]
        source: Source,
        /// Also fail on every form that the target's manual forbids or never shows
        #[arg(long)]
        strict: bool,
    },
    /// Write a program's image
    Build {
        #[command(flatten)]
        source: Source,
        /// Where to write it [default: beside the program, ending in .mimg]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Print a program or an image decompiled: macros expanded, timers numbered
    List(Source),
    /// Print the points, registers, counters, timers and modules that are used and free
    Resources(Source),
    /// Print the hand-over sheet as CSV: every point with its name, module, use and Modbus address
    Map(Source),
    /// Tidy a program's spaces and indentation, in place
    Fmt {
        /// The program: an .EQU or .EXT file
        file: PathBuf,
    },
    /// Run scenario files, or a project's tests
    Test(testing::Options),
    /// Prove that the rules of scenario files or of a project hold whatever happens, or show how they break
    Prove(proving::ProveOptions),
    /// Tell which outputs two versions of a program can work differently
    Compare(proving::CompareOptions),
    /// Write a checked .EQU for the vendor's tool: Windows-1252, CRLF
    Export {
        #[command(flatten)]
        source: Source,
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// Be a software controller
    Serve(serve::Options),
    /// Write the .EQU that lets a stock MCP 4 or DFCP 4 take uploads. The vendor's tool loads it, once
    Prepare {
        #[command(flatten)]
        source: Source,
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
        /// What the loader must leave alone, such as R900..R999,V1985,TIMER511,SCRIPT120..SCRIPT127
        #[arg(long, value_name = "LIST", default_value = "", hide_default_value = true)]
        avoid: String,
    },
    /// Send a program to a prepared stock controller, or to a software controller
    Upload {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        link: link::Link,
        /// Do not ask before a stock controller's program is changed
        #[arg(long)]
        yes: bool,
    },
    /// Switch a prepared stock controller back to the program before its last upload
    Undo {
        #[command(flatten)]
        link: link::Link,
        /// Do not ask first
        #[arg(long)]
        yes: bool,
    },
    /// Read a software controller's source back, or a prepared stock controller's changeable part
    Download {
        #[command(flatten)]
        link: link::Link,
        /// A new file to write it to [default: print it]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
    },
    /// Print a controller's points and values as they change. It only reads
    Monitor(monitor::Options),
    /// Write a program that tries the simulator's assumptions, or run it on the spare controller that has it
    Probe(probe::Options),
    /// Serve the IDE, and relay it to one serial port or TCP address
    Bridge(bridge::Options),
    /// Describe a diagnostic code such as E008, or all of them
    Explain {
        code: Option<String>,
        #[command(flatten)]
        wording: Wording,
    },
}

/// Why a command ends without success.
enum Stop {
    /// The program has errors, or a test, a proof or the link failed, and that has been said.
    Rejected,
    /// The usage is wrong, or a file or a port cannot be used, for this reason. It has yet to be said.
    Unusable(String),
}

impl Stop {
    fn cannot_write(path: &Path, why: impl std::fmt::Display) -> Self {
        Self::Unusable(format!("cannot write {}: {why}", path.display()))
    }
}

impl From<LinkError> for Stop {
    fn from(error: LinkError) -> Self {
        complain(format_args!("error: {error}"));
        Self::Rejected
    }
}

/// Tells whether anybody is still reading. A reader that has gone away, as `head` does, is no failure.
fn print_to_reader(text: impl std::fmt::Display) -> Result<bool, Stop> {
    let mut stdout = std::io::stdout();
    match write!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Stop::Unusable(format!("cannot write the output: {error}"))),
    }
}

fn print(text: impl std::fmt::Display) -> Result<(), Stop> {
    print_to_reader(text).map(drop)
}

/// Writes a line to standard error, be it an error, a warning or news.
fn complain(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Asks on standard error. Anything but `yes`, and no input at all, is a no.
fn is_yes_typed(to_do: &str) -> bool {
    complain(format_args!("Type yes to {to_do}:"));
    let line = std::io::stdin().lines().next().and_then(Result::ok);
    line.is_some_and(|line| line.trim().eq_ignore_ascii_case("yes"))
}

fn explain(code: Option<&str>, language: Language) -> Result<(), Stop> {
    let Some(id) = code else { return print(diagnostics::reference_in(language)) };
    let unknown = || Stop::Unusable(format!("there is no code `{id}`; `morsetto explain` lists them all"));
    print(Code::from_id(id).ok_or_else(unknown)?.explanation().in_language(language))
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Check { source, strict } => programs::check(&source, strict),
        Command::Build { source, output } => programs::build(&source, output),
        Command::List(source) => {
            programs::load(&source).and_then(|image| print(morsetto_compiler::list(&image)))
        }
        Command::Resources(source) => {
            programs::load(&source).and_then(|image| print(morsetto_compiler::resources(&image)))
        }
        Command::Map(source) => programs::load(&source)
            .and_then(|image| print(handover_sheet(&image, source.wording.language).to_csv())),
        Command::Fmt { file } => programs::format(&file),
        Command::Test(options) => testing::test(&options),
        Command::Prove(options) => proving::prove(&options),
        Command::Compare(options) => proving::compare(&options),
        Command::Export { source, output } => programs::export(&source, &output),
        Command::Serve(options) => serve::serve(&options),
        Command::Prepare { source, output, avoid } => loading::prepare(&source, &output, &avoid),
        Command::Upload { source, link, yes } => transfers::upload(&source, &link, yes),
        Command::Undo { link, yes } => loading::undo(&link, yes),
        Command::Download { link, output } => transfers::download(&link, output.as_deref()),
        Command::Monitor(options) => monitor::monitor(&options),
        Command::Probe(options) => probe::probe(&options),
        Command::Bridge(options) => bridge::bridge(&options),
        Command::Explain { code, wording } => explain(code.as_deref(), wording.language),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Stop::Rejected) => ExitCode::from(1),
        Err(Stop::Unusable(why)) => {
            complain(format_args!("error: {why}"));
            ExitCode::from(2)
        }
    }
}
