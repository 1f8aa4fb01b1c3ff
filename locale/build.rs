//! Turns each gettext catalogue into a table of the English texts and their translations.

#![allow(clippy::disallowed_methods)]

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=catalog");
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    for code in ["it", "nl"] {
        let catalog = polib::po_file::parse(Path::new(&format!("catalog/{code}.po")))?;
        let mut table = Vec::new();
        for message in catalog.messages().filter(|message| message.is_translated() && !message.is_fuzzy()) {
            table.push((message.msgid(), message.msgstr()?));
        }
        fs::write(folder.join(format!("{code}.rs")), format!("&{table:?}"))?;
    }
    Ok(())
}
