//! The text editor. app/js/editor.ts adapts CodeMirror; all that it knows of the language comes from here.

use leptos::html::Div;
use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_compiler::highlight::highlight;
use morsetto_compiler::text::LineIndex;
use morsetto_model::Span;
use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::icons::Icon;
use super::workspace::{Analysis, Workspace};
use super::{Navigation, Pane};

#[wasm_bindgen(raw_module = "./editor.js")]
extern "C" {
    #[derive(Clone)]
    pub type Editor;

    #[wasm_bindgen(js_name = createEditor)]
    fn create_editor(parent: &web_sys::Element, changed: &JsValue, highlight: &JsValue) -> Editor;

    /// Shows another program, with a history of its own.
    #[wasm_bindgen(method)]
    pub fn open(this: &Editor, text: &str);

    /// Changes the text in a way that can be undone.
    #[wasm_bindgen(method)]
    pub fn replace(this: &Editor, text: &str);

    #[wasm_bindgen(method, js_name = showProblems)]
    fn show_problems(this: &Editor, problems: JsValue);

    #[wasm_bindgen(method, js_name = reveal)]
    fn reveal_at(this: &Editor, position: JsValue);

    /// `undo`, `redo` or `find`.
    #[wasm_bindgen(method)]
    fn command(this: &Editor, name: &str);

    #[wasm_bindgen(method)]
    fn destroy(this: &Editor);
}

/// A line counted from 1, and UTF-16 units into it.
#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub fn of(offset: u32, lines: &LineIndex) -> Self {
        Self { line: lines.line(offset), column: lines.utf16_column(offset) }
    }
}

#[derive(Serialize)]
struct Problem<'a> {
    from: Position,
    to: Position,
    severity: &'static str,
    code: &'static str,
    message: &'a str,
    hint: &'a str,
}

fn to_js(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or_default()
}

fn problems(analysis: &Analysis) -> JsValue {
    let lines = LineIndex::new(&analysis.text);
    let shown =
        analysis.compilation.diagnostics.iter().filter(|diagnostic| diagnostic.severity() != Severity::Note);
    let problems = shown.map(|diagnostic| Problem {
        from: Position::of(diagnostic.span.start, &lines),
        to: Position::of(diagnostic.span.end, &lines),
        severity: diagnostic.severity().name(),
        code: diagnostic.code.id(),
        message: &diagnostic.message,
        hint: &diagnostic.hint,
    });
    to_js(&problems.collect::<Vec<_>>())
}

fn styles(line: &str, analysis: &Analysis) -> JsValue {
    let (mut offset, mut column) = (0, 0);
    let mut column_of = |next: u32| {
        column +=
            Span { start: std::mem::replace(&mut offset, next), end: next }.of(line).encode_utf16().count();
        column as u32
    };
    let styled = highlight(line, Some(&analysis.compilation)).into_iter();
    to_js(
        &styled
            .map(|(span, style)| (column_of(span.start), column_of(span.end), style.name()))
            .collect::<Vec<_>>(),
    )
}

/// Brings the editor into view, with the cursor at a position.
pub fn reveal(position: Position, workspace: Workspace, navigation: Navigation) {
    navigation.pane.set(Pane::Program);
    // A hidden editor can neither scroll nor take the focus.
    request_animation_frame(move || workspace.with_editor(|editor| editor.reveal_at(to_js(&position))));
}

#[component]
pub fn EditorPane() -> impl IntoView {
    let workspace: Workspace = expect_context();
    let parent = NodeRef::<Div>::new();
    Effect::new(move || {
        let Some(parent) = parent.get() else { return };
        if workspace.editor.with_value(Option::is_none) {
            let changed = Closure::<dyn Fn(String)>::new(move |text| workspace.edit(text));
            let highlight = Closure::<dyn Fn(String) -> JsValue>::new(move |line: String| {
                styles(&line, &workspace.analysis.get_untracked())
            });

            let editor = create_editor(&parent, &changed.into_js_value(), &highlight.into_js_value());
            editor.open(&workspace.document.with_untracked(|document| document.text.clone()));
            workspace.editor.set_value(Some(editor));
        }
        let analysis = workspace.analysis.get();
        if workspace.is_analysed() {
            workspace.with_editor(|editor| editor.show_problems(problems(&analysis)));
        }
    });
    on_cleanup(move || workspace.editor.try_get_value().flatten().iter().for_each(Editor::destroy));
    let tool = move |(name, title, icon): (&'static str, &'static str, Icon)| {
        view! { <button aria-label=title on:click=move |_| workspace.with_editor(|editor| editor.command(name))>{icon.view()}</button> }
    };
    view! {
        <section class="editor-pane" aria-label="Program">
            <div class="touch-tools">{[("undo", "Undo", Icon::Undo), ("redo", "Redo", Icon::Redo), ("find", "Find", Icon::Find)].map(tool)}</div>
            <div class="editor" node_ref=parent></div>
        </section>
    }
}
