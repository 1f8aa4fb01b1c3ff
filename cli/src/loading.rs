//! Stock controllers with a loader: `prepare`, `undo`, and their part of `upload`.

use std::path::Path;

use morsetto_link::host::LinkError;
use morsetto_link::host::supervisor::Supervisor;
use morsetto_link::host::takeover::describe_place;
use morsetto_loader::{Avoided, Loader, Obstacle, Parts, Plan, Switched};
use morsetto_locale::message;
use morsetto_model::{Dialect, Image, Target};
use pollster::block_on;

use crate::link::{Link, PortDialer};
use crate::programs::{refuse_to_overwrite_work, unfit};
use crate::rule_warnings::warn_of_rules;
use crate::sources::{Checked, Program};
use crate::transfers::progress;
use crate::{Source, Stop, complain, files, is_yes_typed, print};

/// Says it with its file and line.
fn tell(level: &str, obstacle: &Obstacle, source: &Source, checked: &Checked) {
    let place = obstacle.line.map(|line| checked.name_of_line(&source.file, line) + ": ");
    let text = obstacle.message.in_language(source.wording.language);
    complain(format_args!("{level}: {}{text}", place.unwrap_or_default()));
}

fn refuse(obstacle: &Obstacle, source: &Source, checked: &Checked) -> Stop {
    tell("error", obstacle, source, checked);
    Stop::Rejected
}

pub fn prepare(source: &Source, output: &Path, avoid: &str) -> Result<(), Stop> {
    let language = source.wording.language;
    let avoided = Avoided::read(avoid).map_err(|why| Stop::Unusable(why.in_language(language)))?;
    let program = source.compile()?;
    refuse_to_overwrite_work(source, output)?;
    warn_of_rules(&program, language);
    let checked = program.checked;
    let refused = |obstacle| refuse(&obstacle, source, &checked);
    let parts = Parts::of(&checked.text, &checked.image).map_err(refused)?;
    let prepared = morsetto_loader::prepare(&parts, &avoided).map_err(refused)?;
    let bytes = prepared.file().map_err(|error| Stop::cannot_write(output, error))?;
    files::write(output, &bytes).map_err(|error| Stop::cannot_write(output, error))?;

    for caution in parts.cautions() {
        tell("warning", &caution, source, &checked);
    }
    if prepared.unportable > 0 {
        complain(unfit(source, prepared.unportable));
    }
    let per_cent = parts.fill(Some(&prepared.layout)).map_err(refused)?.per_cent();
    let next = message!(
        "The table is {}% full. Compile and upload “{}” with the vendor's tool, once. From then on, use `morsetto upload`.",
        per_cent,
        output.display().to_string()
    );
    print(format_args!("{}\n{}\n", prepared.taken.in_language(language), next.in_language(language)))
}

/// Looks for a loader by reads alone, and tells what its user should know.
pub fn find(supervisor: &mut Supervisor<PortDialer>) -> Result<Option<Loader>, Stop> {
    let loader = block_on(supervisor.work(async |controller| Loader::find(controller).await))?;
    if let Some(Loader { status, .. }) = &loader {
        for note in status.note.map(|note| note.message()).into_iter().chain(status.slowness()) {
            complain(format_args!("note: {note}"));
        }
    }
    Ok(loader)
}

fn unprepared(target: Target, file: &Path) -> Stop {
    let export = "`morsetto export` writes a file for that tool, and `morsetto serve --field` runs the program through the controller";
    let why = match target.dialect() {
        Dialect::Classic => format!("{}. {export}", LinkError::StockFirmware),
        Dialect::Modern => format!(
            "{}, until it is prepared. Nothing was written. To prepare it:
  1. Put safety interlocks between the lines `// fixed` and `// endfixed`.
  2. Run `morsetto prepare {} -o PREPARED.EQU`.
  3. Compile and upload PREPARED.EQU with the vendor's tool. It replaces the controller's program.
  4. Upload again.
Without that, {export}",
            LinkError::StockFirmware,
            file.display()
        ),
    };
    LinkError::Cannot(why).into()
}

/// `names` is the program whose names are shown.
fn show_differences(plan: &Plan, names: &Image) -> Result<(), Stop> {
    let differences = plan.differences();
    for difference in &differences {
        print(format_args!("{}\n", describe_place(names, difference.output)))?;
        for (sign, line) in [('-', &difference.old), ('+', &difference.new)] {
            if let Some(line) = line {
                print(format_args!("  {sign} {line}\n"))?;
            }
        }
    }
    complain(Plan::effect());
    Ok(())
}

fn ask(is_confirmed: bool, to_do: &str) -> Result<(), Stop> {
    if is_confirmed || is_yes_typed(to_do) {
        return Ok(());
    }
    complain("Nothing was written.");
    Err(Stop::Rejected)
}

fn switch(supervisor: &mut Supervisor<PortDialer>, loader: &mut Loader, plan: &Plan) -> Result<(), Stop> {
    let outcome =
        block_on(supervisor.work(async |controller| loader.switch(controller, plan, progress()).await));
    match outcome {
        Ok(Switched::Runs) => {
            complain(loader.status.slowness().unwrap_or_else(|| loader.status.pace()));
            Ok(())
        }
        Ok(Switched::WentBack) => {
            complain(format_args!("error: {}", morsetto_loader::Note::WentBack.message()));
            Err(Stop::Rejected)
        }
        Err(error @ (LinkError::Unconfirmed | LinkError::Wire(_))) => {
            let advice = "It runs the old program or the new one, whole; `morsetto download` shows which";
            Err(LinkError::Cannot(format!("{error}. {advice}")).into())
        }
        Err(error) => Err(error.into()),
    }
}

/// Ends with writing allowed if the program has scheduler times to send.
pub fn upload(
    supervisor: &mut Supervisor<PortDialer>,
    source: &Source,
    Program { checked, schedule, .. }: &Program,
    is_confirmed: bool,
) -> Result<(), Stop> {
    let Some(mut loader) = find(supervisor)? else {
        return Err(unprepared(supervisor.identity().target, &source.file));
    };
    let parts = Parts::of(&checked.text, &checked.image);
    let plan =
        parts.and_then(|parts| loader.plan(&parts)).map_err(|obstacle| refuse(&obstacle, source, checked))?;
    let is_change = !plan.differences().is_empty();
    if is_change {
        show_differences(&plan, &checked.image)?;
    } else {
        complain("the controller runs these equations already");
    }
    if !schedule.is_empty() {
        complain("The project's scheduler times replace those of the same zones in the controller.");
    } else if !is_change {
        return Ok(());
    }
    ask(is_confirmed, "upload")?;
    block_on(supervisor.allow_writing())?;
    if is_change {
        switch(supervisor, &mut loader, &plan)?;
        complain(format_args!(
            "uploaded {}, which is now running. `morsetto undo` switches back",
            source.file.display()
        ));
    }
    Ok(())
}

pub fn undo(link: &Link, is_confirmed: bool) -> Result<(), Stop> {
    let mut supervisor = block_on(link.connect(Target::default()))?;
    let unprepared = || {
        LinkError::Cannot(
            "only a prepared stock controller keeps the program before its last upload".to_owned(),
        )
    };
    let mut loader = find(&mut supervisor)?.ok_or_else(unprepared)?;
    let plan = block_on(supervisor.work(async |controller| loader.plan_undo(controller).await))?;
    show_differences(&plan, &Image::empty(supervisor.identity().target))?;
    ask(is_confirmed, "switch back")?;
    block_on(supervisor.allow_writing())?;
    switch(&mut supervisor, &mut loader, &plan)?;
    complain("the program before the last upload is running again");
    Ok(())
}
