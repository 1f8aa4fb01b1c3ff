use morsetto_compiler::highlight::highlight;

use crate::checked;

#[test]
fn operators_are_told_from_the_names_they_are_glued_to() {
    let known = checked("define Siren O1.1\ndefine Tür I1.1", None);
    let styled = |line: &str| {
        let pieces = highlight(line, Some(&known)).into_iter();
        pieces
            .map(|(span, style)| format!("{}:{}", span.of(line), style.name()))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        styled("Siren = STür & RLI3:2.16 // 5"),
        "Siren:output =:operator S:keyword Tür:input &:operator RL:keyword I3:2.16:input // 5:comment"
    );
    assert_eq!(styled("MOD8I/A = (I1) \\ x"), "MOD8I/A:keyword =:operator I1:input \\ x:comment");
}
