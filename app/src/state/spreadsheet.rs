//! Tables as CSV files.

use morsetto_compiler::assist::csv_cell;
use morsetto_project::names::file_name;

use crate::platform::files;

pub fn download_rows(name: &str, rows: impl Iterator<Item = Vec<String>>) {
    let mut csv = String::new();
    for row in rows {
        csv += &row.iter().map(|cell| csv_cell(cell)).collect::<Vec<_>>().join(",");
        csv += "\r\n";
    }
    download_csv(name, &csv);
}

pub fn download_csv(name: &str, csv: &str) {
    // The mark tells a spreadsheet that this is UTF-8.
    files::download(&file_name(name, "csv"), format!("\u{FEFF}{csv}").as_bytes());
}
