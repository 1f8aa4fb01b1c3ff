//! The numbered steps that make a stock controller take uploads.

use leptos::prelude::*;
use morsetto_loader::{Avoided, Prepared, prepare};

use crate::platform::language::{t, tf, translated};
use crate::state::State;
use crate::state::workspace::Analysis;
use crate::views::parts::{button_when, marked_up, sentence, trouble};
use crate::views::verdicts::verdicts;

/// Or else what stops it, in a sentence.
fn prepared(analysis: &Analysis, avoided: &str) -> Result<Prepared, String> {
    let has_errors = || t("The program has errors. They are listed under Problems.").to_owned();
    let in_words = |obstacle| sentence(&analysis.in_words(&obstacle));
    let parts = analysis.parts().ok_or_else(has_errors)?.clone().map_err(in_words)?;
    let avoided = Avoided::read(avoided).map_err(|why| translated(why) + ".")?;
    prepare(&parts, &avoided).map_err(in_words)
}

fn cautions(analysis: &Analysis, prepared: Option<&Prepared>) -> Vec<AnyView> {
    let parts = analysis.parts().and_then(|parts| parts.as_ref().ok());
    let cautions = parts.map(|parts| parts.cautions()).unwrap_or_default();
    let mut texts: Vec<_> = cautions.iter().map(|caution| sentence(&analysis.in_words(caution))).collect();
    if let Some(prepared) = prepared.filter(|prepared| prepared.unportable > 0) {
        texts.push(tf("Places that the vendor's tool may refuse: {}", &[&prepared.unportable]));
    }
    texts.iter().map(|text| trouble(text)).collect()
}

#[component]
pub fn PreparingSteps() -> impl IntoView {
    let State { workspace, library, proofs, .. } = expect_context();
    let analysis = StoredValue::new_local(workspace.fresh_analysis());
    let outcome = RwSignal::new(prepared(&analysis.get_value(), ""));
    let avoid = move |event| outcome.set(prepared(&analysis.get_value(), &event_target_value(&event)));
    let taken = move || match &*outcome.read() {
        Ok(prepared) => view! { <p>{marked_up(&translated(prepared.taken.clone()))}</p> }.into_any(),
        Err(why) => trouble(why),
    };
    let download = move || {
        if let Ok(prepared) = &*outcome.read_untracked()
            && proofs.may_go_on()
        {
            library.download_prepared(prepared);
        }
    };
    let fix = t(
        "Put safety interlocks between the lines `// fixed` and `// endfixed`, and declare every module, spare ones too. Neither can be changed by an upload.",
    );
    let load = t(
        "Compile and upload that file with the vendor's tool. It replaces the controller's program, so keep the old one's file, and back its settings up first. Disconnect here if the tool needs the same cable.",
    );
    view! {
        <ol class="steps">
            <li>
                <p>{marked_up(fix)}</p>
                {move || cautions(&analysis.get_value(), outcome.read().as_ref().ok())}
            </li>
            <li>
                {taken} <label class="field">
                    <span>{t("Keep the loader away from")}</span>
                    <input placeholder="R900..R999, V1985" autocapitalize="characters" on:input=avoid />
                </label>
            </li>
            <li>
                {button_when(move || outcome.read().is_ok(), "Download the prepared program", download)}
                {verdicts()}
            </li>
            <li>
                <p>{load}</p>
            </li>
            <li>
                <p>{t("Connect again. From now on, Upload changes the equations without that tool.")}</p>
            </li>
        </ol>
    }
}
