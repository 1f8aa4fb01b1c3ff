//! The names of projects and of their files.

/// A program's name from that of its file.
pub fn name_of_file(file: &str) -> String {
    let known =
        |extension: &str| ["equ", "ext", "txt"].iter().any(|known| known.eq_ignore_ascii_case(extension));
    file.rsplit_once('.')
        .filter(|&(stem, extension)| !stem.is_empty() && known(extension))
        .map_or(file, |(stem, _)| stem)
        .to_owned()
}

/// A file name that every system accepts.
pub fn file_name(name: &str, extension: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || " -_.,()+&'".contains(c);
    let safe: String = name.chars().take(100).map(|c| if is_safe(c) { c } else { '_' }).collect();
    let stem = safe.trim_matches([' ', '.']);
    format!("{}.{extension}", if stem.is_empty() { "program" } else { stem })
}

/// The name, with a number added if it is taken.
pub fn free_name(name: &str, taken: &[String]) -> String {
    let name: String = name.trim().chars().take(100).collect();
    (1..)
        .map(|copy| if copy == 1 { name.clone() } else { format!("{name} ({copy})") })
        .find(|name| !taken.contains(name))
        .unwrap_or_default()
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
