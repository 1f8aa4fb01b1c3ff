//! Makes the program that the vendor's tool puts into a controller once: the fixed part, and the loader.

use crc::{CRC_16_IBM_SDLC, Crc};
use morsetto_compiler::{ExportError, Severity, compile, export};
use morsetto_locale::{Message, message};
use morsetto_model::program::{Program, Statement};
use morsetto_model::{Image, Origin};

use crate::layout::Layout;
use crate::placing::{Avoided, Placing, place};
use crate::script::{address, fixed_text, has_loader, loader_text};
use crate::{Obstacle, Parts, Table};

/// A program that is ready for the vendor's tool.
#[derive(Clone, Debug)]
pub struct Prepared {
    /// The fixed part, the loader, and the changeable part as its fallback table.
    pub text: String,
    /// What that compiles to, with the names and lines of the program itself. The loader's statements have line 0.
    pub image: Image,
    /// Where the loader is.
    pub layout: Layout,
    /// What the loader takes, in a sentence.
    pub taken: Message,
    /// How many forms of the fixed part the manual forbids or never shows.
    pub unportable: usize,
}

fn copy_origins<'a>(to: impl Iterator<Item = &'a mut Vec<Statement>>, from: Vec<&[Statement]>) {
    for (index, body) in to.enumerate() {
        for (position, statement) in body.iter_mut().enumerate() {
            let own = from.get(index).and_then(|body| body.get(position));
            statement.origin = own.map(|own| own.origin).unwrap_or_default();
        }
    }
}

/// So that the simulator can show the prepared program beside the user's own text. The fixed part comes first in it.
fn with_own_lines(prepared: &Program, parts: &Parts) -> Image {
    let mut program = Program { symbols: parts.whole.symbols.clone(), ..prepared.clone() };
    let own = &parts.fixed;
    for (index, equation) in program.equations.iter_mut().enumerate() {
        equation.origin = own.equations.get(index).map_or(Origin::default(), |own| own.origin);
    }
    let scripting = &mut program.scripting;
    for (index, script) in scripting.scripts.iter_mut().enumerate() {
        script.origin = own.scripting.scripts.get(index).map_or(Origin::default(), |own| own.origin);
    }
    let scripts = own.scripting.scripts.iter().map(|script| script.body.as_slice());
    copy_origins(scripting.scripts.iter_mut().map(|script| &mut script.body), scripts.collect());
    let routines = own.scripting.routines.iter().map(|routine| routine.body.as_slice());
    copy_origins(scripting.routines.iter_mut().map(|routine| &mut routine.body), routines.collect());
    Image::new(program).expect("only lines and names were changed")
}

fn taken(Placing { layout, timers, scripts }: &Placing) -> Message {
    let nameplate = layout.nameplate();
    let [first, second] = nameplate
        .blocks
        .clone()
        .map(|block| format!("{}..{}", address(layout, block.start), address(layout, block.end - 1)));
    let numbers = |numbers: &[u16]| numbers.iter().map(u16::to_string).collect::<Vec<_>>().join(", ");
    message!(
        "The loader takes `{}`, `{}`, `{}`, the timers {} and the scripts {}. Nothing else may write to them, not even a panel.",
        first,
        second,
        format!("V{}..V{}", nameplate.first_point, nameplate.first_point + 15),
        numbers(timers),
        numbers(scripts)
    )
}

impl Prepared {
    /// The text as the vendor's tool reads it: Windows-1252, with CRLF.
    pub fn file(&self) -> Result<Vec<u8>, ExportError> {
        export(&self.text, Some(self.image.target))
    }
}

/// Adds a loader to a program's fixed part, in what the program leaves free and is not to be avoided.
pub fn prepare(parts: &Parts, avoided: &Avoided) -> Result<Prepared, Obstacle> {
    if has_loader(&parts.whole) {
        return Err(Obstacle::new(message!(
            "this program has a loader already. Prepare the one that it was made from"
        )));
    }
    let mut placing = place(&parts.whole, avoided)?;
    placing.layout.0.fingerprint = parts.fingerprint();
    // With another fallback table the seed is another, so that the controller drops the tables from before.
    let unseeded = Table::new(parts, &placing.layout, None)?;
    let words = placing.layout.nameplate().to_words().into_iter().chain(unseeded.words().iter().copied());
    let bytes: Vec<u8> = words.flat_map(u16::to_be_bytes).collect();
    placing.layout.0.seed = Crc::<u16>::new(&CRC_16_IBM_SDLC).checksum(&bytes).max(1);

    let loader = loader_text(&placing, &Table::new(parts, &placing.layout, None)?);
    let text = format!("{}\n{loader}", fixed_text(parts, &placing.layout, &loader));
    let compilation = compile(&text, None);
    let Some(image) = &compilation.image else {
        let error = compilation.diagnostics.iter().find(|each| each.severity() == Severity::Error);
        let why = error.map(|error| error.message.clone()).unwrap_or_default();
        return Err(Obstacle::new(message!(
            "the program does not compile together with the loader: {}",
            why
        )));
    };
    Ok(Prepared {
        image: with_own_lines(image, parts),
        unportable: compilation.unportable().count(),
        taken: taken(&placing),
        layout: placing.layout,
        text,
    })
}
