//! The two sides of app/js/editors/editor.ts. All that an editor knows of the language comes through here.

use std::ops::RangeInclusive;

use leptos::prelude::untrack;
use morsetto_compiler::highlight::{Style, highlight};
use morsetto_compiler::{Compilation, Severity};
use morsetto_model::Span;
use morsetto_project::Sheet;
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::platform::language::t;
use crate::state::line_values::LineValue;
use crate::state::workspace::{Analysis, Diagnosis, Position, TextEditor, Workspace};
use crate::views::parts::sentence;

#[wasm_bindgen(raw_module = "glue/editor")]
extern "C" {
    #[derive(Clone)]
    pub type Editor;

    #[wasm_bindgen(catch, js_name = createEditor)]
    async fn create_editor(
        parent: &web_sys::Element,
        host: JsValue,
        is_monaco: bool,
    ) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(method)]
    fn open(this: &Editor, tab: &str, text: &str);
    #[wasm_bindgen(method)]
    fn forget(this: &Editor);
    #[wasm_bindgen(method, js_name = showAnalysis)]
    fn show_analysis(this: &Editor, problems: JsValue, folds: JsValue);
    #[wasm_bindgen(method, js_name = showValues)]
    fn show_js_values(this: &Editor, values: JsValue);
    #[wasm_bindgen(method, js_name = showFixedLines)]
    fn show_fixed_lines(this: &Editor, lines: JsValue);
    #[wasm_bindgen(method, js_name = visibleLines)]
    fn first_and_last_visible_line(this: &Editor) -> Vec<u32>;
    #[wasm_bindgen(method)]
    fn select(this: &Editor, from: JsValue, to: JsValue);
    #[wasm_bindgen(method, js_name = type)]
    pub fn type_text(this: &Editor, text: &str);
    #[wasm_bindgen(method, js_name = insertSnippet)]
    pub fn insert_snippet(this: &Editor, template: &str);
    #[wasm_bindgen(method)]
    pub fn command(this: &Editor, name: &str);
    #[wasm_bindgen(method)]
    pub fn destroy(this: &Editor);
}

fn to_js(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or_default()
}

fn position(value: JsValue) -> Position {
    serde_wasm_bindgen::from_value(value).unwrap_or_default()
}

/// In a scenario the first word is the keyword, and a test's title is plain text.
fn highlight_scenario(line: &str, known: &Compilation) -> Vec<(Span, Style)> {
    let mut styled = highlight(line, Some(known));
    let code = line.trim_start();
    let word = code.split(|letter: char| !letter.is_ascii_alphabetic()).next().unwrap_or_default();
    if word.is_empty() {
        return styled;
    }
    let start = (line.len() - code.len()) as u32;
    let keyword = Span { start, end: start + word.len() as u32 };
    let is_title = word.eq_ignore_ascii_case("test");
    styled.retain(|&(span, style)| span.start >= keyword.end && (!is_title || style == Style::Comment));
    styled.insert(0, (keyword, Style::Keyword));
    styled
}

#[derive(Serialize)]
struct Problem {
    from: Position,
    to: Position,
    severity: &'static str,
    code: &'static str,
    message: String,
    hint: String,
}

#[derive(Serialize)]
struct Completion {
    label: String,
    detail: String,
    template: String,
    kind: String,
}

impl Editor {
    pub async fn create(parent: &web_sys::Element, workspace: Workspace, is_monaco: bool) -> Option<Self> {
        create_editor(parent, EditorHost(workspace).into(), is_monaco).await.ok().map(JsCast::unchecked_into)
    }

    pub fn visible_lines(&self) -> RangeInclusive<u32> {
        match self.first_and_last_visible_line()[..] {
            [first, last] => first..=last,
            _ => 1..=1,
        }
    }

    pub fn put_cursor(&self, cursor: Position) {
        self.select(to_js(&cursor), to_js(&cursor));
    }

    pub fn show_values(&self, values: &[LineValue]) {
        self.show_js_values(to_js(&values));
    }

    /// Without the analysis, which is how a long program is typed, only the lines in view get their marks.
    pub fn show_problems(&self, diagnosis: &Diagnosis, analysis: Option<&Analysis>, sheet: Sheet) {
        let locate = diagnosis.locator();
        let lines = if analysis.is_some() { 0..=u32::MAX } else { self.visible_lines() };
        let mut problems = Vec::new();
        for diagnostic in diagnosis.diagnostics.iter().filter(|each| each.severity() != Severity::Note) {
            let location = locate(diagnostic.span);
            if location.sheet == sheet
                && location.to.line >= *lines.start()
                && location.from.line <= *lines.end()
            {
                problems.push(Problem {
                    from: location.from,
                    to: location.to,
                    severity: diagnostic.severity().name(),
                    code: diagnostic.code.id(),
                    message: sentence(&diagnostic.message),
                    hint: sentence(&diagnostic.hint),
                });
            }
        }
        self.show_analysis(to_js(&problems), to_js(&analysis.map(|analysis| analysis.folds_in(sheet))));
        if let Some(lines) = analysis.and_then(|analysis| analysis.fixed_lines_in(sheet)) {
            self.show_fixed_lines(to_js(&lines));
        }
    }
}

impl TextEditor for Editor {
    fn show_text(&self, sheet: Sheet, text: &str) {
        self.open(sheet.title(), text);
    }

    fn forget_texts(&self) {
        self.forget();
    }
}

#[wasm_bindgen]
struct EditorHost(Workspace);

#[wasm_bindgen]
impl EditorHost {
    pub fn changed(&self, text: String) {
        self.0.edit(text);
    }

    pub fn moved(&self, cursor: JsValue) {
        self.0.move_cursor(position(cursor));
    }

    pub fn translate(&self, english: &str) -> String {
        t(english).to_owned()
    }

    pub fn highlight(&self, line: &str) -> JsValue {
        // The editor also asks while an effect is showing it something, and that effect must not come to depend on this.
        let analysis = untrack(|| self.0.analysis());
        // The spans come in order, so each column is counted on from the last.
        let mut counted_bytes = 0;
        let mut column = 0;
        let mut column_of = |offset: u32| {
            column +=
                line.get(counted_bytes..offset as usize).unwrap_or_default().encode_utf16().count() as u32;
            counted_bytes = offset as usize;
            column
        };
        let styled = match untrack(|| self.0.sheet()) {
            Sheet::Tests => highlight_scenario(line, &analysis.compilation),
            _ => highlight(line, Some(&analysis.compilation)),
        };
        to_js(
            &styled
                .into_iter()
                .map(|(span, style)| (column_of(span.start), column_of(span.end), style.name()))
                .collect::<Vec<_>>(),
        )
    }

    pub fn complete(&self, cursor: JsValue) -> JsValue {
        let workspace = self.0;
        let cursor = position(cursor);
        let ask = |analysis: &Analysis| {
            workspace.with_project(|project| analysis.completions(project, workspace.sheet(), cursor))
        };
        let answer = untrack(|| ask(&workspace.analysis()).or_else(|| ask(&workspace.fresh_analysis())));
        let (column, found) = answer.unwrap_or((cursor.column, Vec::new()));
        let items = found.into_iter().map(|each| Completion {
            label: each.label,
            detail: each.detail,
            template: each.template,
            kind: format!("{:?}", each.kind),
        });
        to_js(&(column, items.collect::<Vec<_>>()))
    }

    pub fn describe(&self, at: JsValue) -> JsValue {
        let analysis = self.0.fresh_analysis();
        let offset = analysis.offset(self.0.sheet(), position(at));
        let Some(found) = offset.and_then(|offset| analysis.describe(offset)) else {
            return JsValue::UNDEFINED;
        };
        let location = analysis.locator()(found.span);
        to_js(&(location.from, location.to, found.paragraphs))
    }
}
