//! `upload` and `download`.

use std::io::IsTerminal;
use std::path::Path;

use morsetto_link::host::supervisor::Supervisor;
use morsetto_link::host::{LinkError, Progress};
use morsetto_model::Target;
use pollster::block_on;

use crate::link::Link;
use crate::rule_warnings::warn_of_rules;
use crate::sources::Program;
use crate::{Source, Stop, complain, files, loading, print};

pub fn progress() -> impl Progress {
    |done: usize, all: usize| {
        if std::io::stderr().is_terminal() {
            let percent = done * 100 / all.max(1);
            let erase = if done == all { "\r     \r" } else { "" };
            eprint!("\r{percent:3} %{erase}");
        }
        true
    }
}

pub fn upload(source: &Source, link: &Link, is_confirmed: bool) -> Result<(), Stop> {
    let program = source.compile()?;
    warn_of_rules(&program, source.wording.language);
    let Program { package, schedule, .. } = &program;
    let mut supervisor: Supervisor<_> = block_on(link.connect(package.image.target))?;
    if supervisor.identity().is_software {
        block_on(supervisor.allow_writing())?;
        block_on(supervisor.work(async |controller| controller.upload(package, progress()).await))?;
        complain(format_args!("uploaded {}, which is now running", source.file.display()));
    } else {
        loading::upload(&mut supervisor, source, &program, is_confirmed)?;
    }
    if schedule.is_empty() {
        return Ok(());
    }
    // After the program, so that the old one never acts on the new times.
    let sent =
        block_on(supervisor.work(async |controller| controller.send_settings(schedule, progress()).await));
    let why = match sent {
        Ok(still_different) if still_different.is_empty() => {
            complain("sent the scheduler's times");
            return Ok(());
        }
        Ok(_) => "some read back differently".to_owned(),
        Err(error) => error.to_string(),
    };
    Err(LinkError::Cannot(format!(
        "the scheduler may not have all of the project's times: {why}. Upload again"
    ))
    .into())
}

pub fn refuse_existing(output: Option<&Path>) -> Result<(), Stop> {
    match output {
        Some(path) if path.is_file() => Err(Stop::cannot_write(path, "it exists; name a new file")),
        _ => Ok(()),
    }
}

pub fn download(link: &Link, output: Option<&Path>) -> Result<(), Stop> {
    refuse_existing(output)?;
    let mut supervisor: Supervisor<_> = block_on(link.connect(Target::default()))?;
    let text = if supervisor.identity().is_software {
        let package = block_on(supervisor.work(async |controller| controller.download(progress()).await))?;
        package.ok_or(LinkError::Cannot("the controller has no program yet".to_owned()))?.source
    } else {
        let hidden =
            || LinkError::Cannot("this firmware gives its program only to the vendor's tool".to_owned());
        loading::find(&mut supervisor)?.ok_or_else(hidden)?.table.text()
    };
    match output {
        Some(path) => files::write(path, text.as_bytes()).map_err(|error| Stop::cannot_write(path, error)),
        None => print(text),
    }
}
