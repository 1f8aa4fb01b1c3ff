//! The names of projects and of their files.

/// The most characters that are kept of a name.
const LONGEST_NAME: usize = 100;
const PROGRAM_EXTENSIONS: [&str; 3] = ["equ", "ext", "txt"];

/// A program's name from that of its file.
pub fn name_of_file(file: &str) -> String {
    let is_known =
        |extension: &str| PROGRAM_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension));
    match file.rsplit_once('.') {
        Some((stem, extension)) if !stem.is_empty() && is_known(extension) => stem.to_owned(),
        _ => file.to_owned(),
    }
}

/// A file name that every system accepts.
pub fn file_name(name: &str, extension: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || " -_.,()+&'".contains(c);
    let safe: String = name.chars().take(LONGEST_NAME).map(|c| if is_safe(c) { c } else { '_' }).collect();
    let stem = safe.trim_matches([' ', '.']);
    format!("{}.{extension}", if stem.is_empty() { "program" } else { stem })
}

/// The name, with a number added if it is taken.
pub fn free_name(name: &str, taken: &[String]) -> String {
    let name: String = name.trim().chars().take(LONGEST_NAME).collect();
    let mut candidate = name.clone();
    let mut number = 1;
    while taken.contains(&candidate) {
        number += 1;
        candidate = format!("{name} ({number})");
    }
    candidate
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_plain_file_names() {
        assert_eq!(file_name("../a/b\\c:<d>\u{202E}", "equ"), "_a_b_c__d__.equ");
        assert_eq!(file_name(" .. ", "equ"), "program.equ");
        assert_eq!(name_of_file("Villa 2.1.EXT"), "Villa 2.1");
    }
}
