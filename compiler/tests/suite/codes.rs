use morsetto_compiler::{Code, diagnostics};

use crate::{checked, codes, unportable};

#[test]
fn each_bad_example_gets_its_code_and_each_good_one_is_clean() {
    for &code in Code::ALL {
        let explanation = code.explanation();
        let has_code =
            |source| checked(source, None).diagnostics.iter().any(|diagnostic| diagnostic.code == code);
        assert!(has_code(explanation.bad) && !has_code(explanation.good), "{}", explanation.id);
        assert_eq!(codes(explanation.good, None), [], "{}", explanation.id);
        assert_eq!(unportable(explanation.good, None), [""; 0], "{}", explanation.id);
        assert_eq!(Code::from_id(&explanation.id.to_lowercase()), Some(code));
    }
}

#[test]
fn the_page_of_codes_is_current() {
    let is_current = include_str!("../../../docs/diagnostics.md") == diagnostics::reference();
    assert!(is_current, "run: cargo run -p morsetto -- explain > docs/diagnostics.md");
}
