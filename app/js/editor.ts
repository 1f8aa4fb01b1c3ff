// Adapts CodeMirror to what app/src/ui/editor.rs expects. It knows nothing of the language.

import { defaultKeymap, history, historyKeymap, redo, undo } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { openSearchPanel, search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, RangeSetBuilder, StateEffect, type Text } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";

/** A line counted from 1, and UTF-16 units into it. */
interface Position {
  line: number;
  column: number;
}

interface Problem {
  from: Position;
  to: Position;
  severity: "error" | "warning";
  code: string;
  message: string;
  hint: string;
}

type Highlighter = (line: string) => [from: number, to: number, style: string][];

interface Editor {
  open(text: string): void;
  replace(text: string): void;
  showProblems(problems: Problem[]): void;
  reveal(position: Position): void;
  command(name: keyof typeof COMMANDS): void;
  destroy(): void;
}

const COMMANDS = { undo, redo, find: openSearchPanel };

const LONGEST_HIGHLIGHTED_LINE = 5000;

/** The program's names may have changed, and with them the colours. */
const namesChanged = StateEffect.define();

function highlighting(highlight: Highlighter): Extension {
  const decorate = (view: EditorView): DecorationSet => {
    const builder = new RangeSetBuilder<Decoration>();
    const { doc } = view.state;
    for (
      let number = doc.lineAt(view.viewport.from).number;
      number <= doc.lineAt(view.viewport.to).number;
      number++
    ) {
      const line = doc.line(number);
      for (const [from, to, style] of line.length > LONGEST_HIGHLIGHTED_LINE ? [] : highlight(line.text)) {
        builder.add(line.from + from, line.from + to, Decoration.mark({ class: `syntax-${style}` }));
      }
    }
    return builder.finish();
  };
  const isStale = (update: ViewUpdate) =>
    update.docChanged ||
    update.viewportChanged ||
    update.transactions.some((transaction) => transaction.effects.some((effect) => effect.is(namesChanged)));
  return ViewPlugin.define(
    (view) => ({
      decorations: decorate(view),
      update(update: ViewUpdate) {
        if (isStale(update)) this.decorations = decorate(update.view);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  );
}

function offsetOf(doc: Text, { line, column }: Position): number {
  const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  return Math.min(from + column, to);
}

/** Text in which backticks mark code. */
function markedUp(text: string): HTMLElement {
  const paragraph = document.createElement("p");
  text.split("`").forEach((piece, index) => {
    paragraph.appendChild(document.createElement(index % 2 ? "code" : "span")).textContent = piece;
  });
  return paragraph;
}

function toDiagnostic(doc: Text, { from, to, severity, code, message, hint }: Problem): Diagnostic {
  const renderMessage = () => {
    const both = document.createElement("div");
    both.append(markedUp(message), markedUp(hint));
    return both;
  };
  return { from: offsetOf(doc, from), to: offsetOf(doc, to), severity, source: code, message, renderMessage };
}

/** The one change that turns a text into another, so that the cursor stays where it can. */
function difference(before: string, after: string) {
  const shortest = Math.min(before.length, after.length);
  let start = 0;
  let end = 0;
  while (start < shortest && before[start] === after[start]) start++;
  while (end < shortest - start && before.at(-1 - end) === after.at(-1 - end)) end++;
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}

export function createEditor(
  parent: Element,
  changed: (text: string) => void,
  highlight: Highlighter,
): Editor {
  const extensions = [
    lineNumbers(),
    lintGutter(),
    highlightActiveLine(),
    highlightActiveLineGutter(),
    highlightSpecialChars(),
    drawSelection(),
    history(),
    bracketMatching(),
    search({ top: true }),
    highlighting(highlight),
    placeholder("Type an equation, such as  O1.1 = TI1.1"),
    keymap.of([
      // The page runs the program on this key.
      { key: "Mod-Enter", run: () => true },
      ...defaultKeymap,
      ...historyKeymap,
      ...searchKeymap,
      ...lintKeymap,
    ]),
    EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "Program text", tabindex: "0" }),
    EditorView.updateListener.of((update) => {
      if (update.docChanged) changed(update.state.doc.toString());
    }),
  ];
  const view = new EditorView({ parent });
  return {
    open(text) {
      view.setState(EditorState.create({ doc: text, extensions }));
      view.scrollDOM.scrollTo(0, 0);
    },
    replace: (text) => view.dispatch({ changes: difference(view.state.doc.toString(), text) }),
    showProblems(problems) {
      const diagnostics = problems.map((problem) => toDiagnostic(view.state.doc, problem));
      view.dispatch(setDiagnostics(view.state, diagnostics), { effects: namesChanged.of(null) });
    },
    reveal(position) {
      const anchor = offsetOf(view.state.doc, position);
      view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
      view.focus();
    },
    command: (name) => COMMANDS[name](view),
    destroy: () => view.destroy(),
  };
}
