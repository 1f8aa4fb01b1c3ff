//! The two sides of app/js/editors/editor.ts. All that an editor knows of the language comes through here.

use leptos::prelude::*;
use morsetto_compiler::Severity;
use morsetto_compiler::highlight::highlight;
use morsetto_model::Span;
use morsetto_project::Sheet;
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::analysis::{Analysis, Diagnosis, Position};
use crate::ui::language::t;
use crate::ui::parts::sentence;
use crate::ui::workspace::Workspace;

#[wasm_bindgen(raw_module = "./editor.js")]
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
    pub fn open(this: &Editor, tab: &str, text: &str);
    #[wasm_bindgen(method)]
    pub fn forget(this: &Editor);
    #[wasm_bindgen(method, js_name = showAnalysis)]
    fn show_analysis(this: &Editor, problems: JsValue, folds: JsValue);
    #[wasm_bindgen(method, js_name = showValues)]
    pub fn show_values(this: &Editor, values: JsValue);
    #[wasm_bindgen(method, js_name = visibleLines)]
    pub fn visible_lines(this: &Editor) -> Vec<u32>;
    #[wasm_bindgen(method)]
    pub fn select(this: &Editor, from: JsValue, to: JsValue);
    #[wasm_bindgen(method, js_name = type)]
    pub fn type_text(this: &Editor, text: &str);
    #[wasm_bindgen(method, js_name = insertSnippet)]
    pub fn insert_snippet(this: &Editor, template: &str);
    #[wasm_bindgen(method)]
    pub fn command(this: &Editor, name: &str);
    #[wasm_bindgen(method)]
    pub fn destroy(this: &Editor);
}

pub fn to_js(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or_default()
}

fn position(value: JsValue) -> Position {
    serde_wasm_bindgen::from_value(value).unwrap_or_default()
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

    /// Without the analysis, which is how a long program is typed, only the lines in view get their marks.
    pub fn show(&self, diagnosis: &Diagnosis, analysis: Option<&Analysis>, sheet: Sheet) {
        let locate = diagnosis.locator();
        let (first, last) = match self.visible_lines()[..] {
            [first, last] if analysis.is_none() => (first, last),
            _ => (0, u32::MAX),
        };
        let located = diagnosis.diagnostics.iter().map(|diagnostic| (diagnostic, locate(diagnostic.span)));
        let shown = located.filter(|(diagnostic, location)| {
            diagnostic.severity() != Severity::Note
                && location.sheet == sheet
                && location.to.line >= first
                && location.from.line <= last
        });
        let problems = shown.map(|(diagnostic, location)| Problem {
            from: location.from,
            to: location.to,
            severity: diagnostic.severity().name(),
            code: diagnostic.code.id(),
            message: sentence(&diagnostic.message),
            hint: sentence(&diagnostic.hint),
        });
        let folds = analysis.map(|analysis| {
            let folds = analysis
                .folds()
                .into_iter()
                .map(|fold| [fold.start(), fold.end()].map(|&line| analysis.layout.sheet_line(line)));
            folds
                .filter(|ends| ends.iter().all(|&(own, _)| own == sheet))
                .map(|ends| ends.map(|(_, line)| line))
                .collect::<Vec<_>>()
        });
        self.show_analysis(to_js(&problems.collect::<Vec<_>>()), to_js(&folds));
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
        self.0.cursor.set(position(cursor));
    }

    pub fn translate(&self, english: &str) -> String {
        t(english).to_owned()
    }

    pub fn highlight(&self, line: &str) -> JsValue {
        let (mut offset, mut column) = (0, 0);
        let mut column_of = |next: u32| {
            column += Span { start: std::mem::replace(&mut offset, next), end: next }
                .of(line)
                .encode_utf16()
                .count() as u32;
            column
        };
        let styled = highlight(line, Some(&self.0.analysis.get_untracked().compilation)).into_iter();
        to_js(
            &styled
                .map(|(span, style)| (column_of(span.start), column_of(span.end), style.name()))
                .collect::<Vec<_>>(),
        )
    }

    pub fn complete(&self, cursor: JsValue) -> JsValue {
        let (workspace, cursor) = (self.0, position(cursor));
        let ask = |analysis: &Analysis| {
            workspace.project.with_untracked(|project| {
                analysis.completions(project, workspace.sheet.get_untracked(), cursor)
            })
        };
        let (column, found) = ask(&workspace.analysis.get_untracked())
            .or_else(|| ask(&workspace.fresh_analysis()))
            .unwrap_or((cursor.column, Vec::new()));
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
        let found = analysis
            .offset(self.0.sheet.get_untracked(), position(at))
            .and_then(|offset| analysis.describe(offset));
        to_js(
            &found
                .map(|found| (analysis.locator()(found.span), found.paragraphs))
                .map(|(location, paragraphs)| (location.from, location.to, paragraphs)),
        )
    }
}
