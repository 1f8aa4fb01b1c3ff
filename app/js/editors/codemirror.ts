import {
  acceptCompletion,
  autocompletion,
  type CompletionSource,
  closeBrackets,
  closeBracketsKeymap,
  snippet,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { bracketMatching, foldGutter, foldKeymap, foldService } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, openSearchPanel, search, searchKeymap } from "@codemirror/search";
import {
  EditorState,
  type Extension,
  RangeSet,
  RangeSetBuilder,
  StateEffect,
  type StateEffectType,
  StateField,
  type Text,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  hoverTooltip,
  keymap,
  lineNumbers,
  placeholder,
  tooltips,
  ViewPlugin,
  type ViewUpdate,
  WidgetType,
} from "@codemirror/view";
import { difference } from "../difference";
import {
  type Editor,
  type Host,
  type Lines,
  LONGEST_HIGHLIGHTED_LINE,
  type Position,
  type Problem,
} from "./editor";

const COMMANDS = { undo, redo, find: openSearchPanel, focus: (view: EditorView) => view.focus() };
const ICONS = { Name: "variable", Address: "constant", Snippet: "text", Module: "class", Keyword: "keyword" };
/** CodeMirror's own phrases, and the page's words for them. */
const PHRASES = {
  Find: "Find",
  Replace: "Replace",
  next: "Next",
  previous: "Previous",
  all: "All",
  "match case": "Match case",
  "by word": "Whole words",
  replace: "Replace",
  "replace all": "Replace all",
  close: "Close",
};

/** The program's names may have changed, and with them the colours. */
const analysed = StateEffect.define<Lines[]>();
const valuesRead = StateEffect.define<DecorationSet>();
const linesFixed = StateEffect.define<DecorationSet>();

const folds = StateField.define<Map<number, number>>({
  create: () => new Map(),
  update: (known, { effects }) =>
    effects.reduce((map, effect) => (effect.is(analysed) ? new Map(effect.value) : map), known),
});

/** Holds the decorations that the effect last brought, and moves them with the text. */
function decorationsFrom(brought: StateEffectType<DecorationSet>): StateField<DecorationSet> {
  return StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (shown, { effects, changes }) =>
      effects.reduce((set, effect) => (effect.is(brought) ? effect.value : set), shown.map(changes)),
    provide: (field) => EditorView.decorations.from(field),
  });
}

const values = decorationsFrom(valuesRead);
const fixedLines = decorationsFrom(linesFixed);
const FIXED_LINE = Decoration.line({ class: "fixed-line" });

class Values extends WidgetType {
  constructor(private readonly text: string) {
    super();
  }

  override eq(other: Values): boolean {
    return other.text === this.text;
  }

  /** A tap on the values puts the cursor in their line. */
  override ignoreEvent(): boolean {
    return false;
  }

  toDOM(): HTMLElement {
    return Object.assign(document.createElement("span"), {
      className: "live-values",
      textContent: this.text,
    });
  }
}

function highlighting(host: Host): Extension {
  let known = new Map<string, ReturnType<Host["highlight"]>>();
  const decorate = ({ state: { doc }, viewport }: EditorView): DecorationSet => {
    const [builder, earlier] = [new RangeSetBuilder<Decoration>(), known];
    known = new Map();
    for (let number = doc.lineAt(viewport.from).number; number <= doc.lineAt(viewport.to).number; number++) {
      const { text, from: start } = doc.line(number);
      const styled =
        earlier.get(text) ?? (text.length > LONGEST_HIGHLIGHTED_LINE ? [] : host.highlight(text));
      known.set(text, styled);
      for (const [from, to, style] of styled) {
        builder.add(start + from, start + to, Decoration.mark({ class: `syntax-${style}` }));
      }
    }
    return builder.finish();
  };
  return ViewPlugin.define(
    (view) => ({
      decorations: decorate(view),
      update({ view, transactions, docChanged, viewportChanged }: ViewUpdate) {
        const isAnalysed = transactions.some(({ effects }) => effects.some((effect) => effect.is(analysed)));
        if (isAnalysed) known.clear();
        if (isAnalysed || docChanged || viewportChanged) this.decorations = decorate(view);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  );
}

function offsetOf(doc: Text, { line, column }: Position): number {
  const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  return Math.min(from + column, to);
}

function positionOf(doc: Text, offset: number): Position {
  const line = doc.lineAt(offset);
  return { line: line.number, column: offset - line.from };
}

/** Paragraphs in which backticks mark code. */
function markedUp(paragraphs: string[]): HTMLElement {
  const box = Object.assign(document.createElement("div"), { className: "description" });
  for (const text of paragraphs) {
    const paragraph = box.appendChild(document.createElement("p"));
    text.split("`").forEach((piece, index) => {
      paragraph.appendChild(document.createElement(index % 2 ? "code" : "span")).textContent = piece;
    });
  }
  return box;
}

function toDiagnostic(doc: Text, { from, to, severity, code, message, hint }: Problem): Diagnostic {
  const renderMessage = () => markedUp([message, hint]);
  return {
    from: offsetOf(doc, from),
    to: offsetOf(doc, to),
    severity,
    source: code,
    message,
    renderMessage,
    markClass: `problem-${severity}`,
  };
}

function assistance(host: Host): Extension {
  const complete: CompletionSource = ({ state, pos, explicit }) => {
    if (!explicit && !/[\p{L}\p{N}_%#]$/u.test(state.sliceDoc(Math.max(pos - 2, 0), pos))) return null;
    const cursor = positionOf(state.doc, pos);
    const [column, items] = host.complete(cursor);
    if (column === cursor.column && !explicit) return null;
    const options = items.map(({ label, detail, template, kind }) => ({
      label,
      detail,
      type: ICONS[kind],
      apply: snippet(template),
    }));
    return { from: pos - cursor.column + column, options, filter: false };
  };
  return [
    // Or the completions would cover the bar of symbols.
    tooltips({ tooltipSpace: (view) => view.dom.getBoundingClientRect() }),
    autocompletion({ override: [complete] }),
    hoverTooltip(({ state: { doc } }, offset) => {
      const found = host.describe(positionOf(doc, offset));
      if (!found) return null;
      const [from, to, paragraphs] = found;
      return {
        pos: Math.min(offsetOf(doc, from), offset),
        end: Math.max(offsetOf(doc, to), offset),
        create: () => ({ dom: markedUp(paragraphs) }),
      };
    }),
    folds,
    foldService.of((state, from, to) => {
      const last = state.field(folds).get(state.doc.lineAt(from).number);
      return last && last <= state.doc.lines ? { from: to, to: state.doc.line(last).to } : null;
    }),
    foldGutter({ foldingChanged: (update) => update.startState.field(folds) !== update.state.field(folds) }),
  ];
}

/**
 * Dictation and a clipboard bar can insert several lines at once. The browser would make elements of its own for them,
 * and CodeMirror, reading those back, can count a line break too many.
 */
const linesInsertedAsText = EditorView.domEventHandlers({
  beforeinput({ inputType, data, cancelable }, view) {
    if (inputType !== "insertText" || !cancelable || !data || !/[\r\n]/.test(data)) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

export function createCodeMirror(parent: Element, host: Host): Editor {
  const extensions = [
    lineNumbers(),
    lintGutter(),
    highlightActiveLine(),
    highlightActiveLineGutter(),
    highlightSpecialChars(),
    highlightSelectionMatches(),
    drawSelection(),
    history(),
    bracketMatching(),
    closeBrackets(),
    search({ top: true }),
    highlighting(host),
    assistance(host),
    values,
    fixedLines,
    linesInsertedAsText,
    placeholder(host.translate("Type here, or choose a recipe under Help.")),
    keymap.of([
      // The page runs the program on this key.
      { key: "Mod-Enter", run: () => true },
      { key: "Tab", run: acceptCompletion },
      { key: "Mod-h", run: openSearchPanel },
      ...closeBracketsKeymap,
      ...defaultKeymap,
      ...historyKeymap,
      ...searchKeymap,
      ...foldKeymap,
      ...lintKeymap,
    ]),
    EditorState.allowMultipleSelections.of(true),
    EditorView.clickAddsSelectionRange.of((event) => event.altKey),
    EditorState.languageData.of(() => [
      { commentTokens: { line: "//" }, closeBrackets: { brackets: ["(", "["] } },
    ]),
    EditorState.phrases.of(
      Object.fromEntries(Object.entries(PHRASES).map(([own, english]) => [own, host.translate(english)])),
    ),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": host.translate("Program text"), tabindex: "0" }),
    EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
      if (docChanged) host.changed(state.doc.toString());
      if (docChanged || selectionSet) host.moved(positionOf(state.doc, state.selection.main.head));
    }),
  ];
  const view = new EditorView({ parent });
  const kept = new Map<string, [EditorState, StateEffect<unknown>]>();
  let shown: string | undefined;
  return {
    open(tab, text) {
      if (tab !== shown) {
        if (shown) kept.set(shown, [view.state, view.scrollSnapshot()]);
        const [state, scroll] = kept.get(tab) ?? [
          EditorState.create({ doc: text, extensions }),
          EditorView.scrollIntoView(0),
        ];
        shown = tab;
        view.setState(state);
        view.dispatch({ effects: scroll });
      }
      const before = view.state.doc.toString();
      if (before !== text)
        view.dispatch({ changes: difference(before, text), annotations: isolateHistory.of("full") });
      host.moved(positionOf(view.state.doc, view.state.selection.main.head));
    },
    forget() {
      kept.clear();
      shown = undefined;
    },
    showAnalysis(problems, lines) {
      const diagnostics = problems.map((problem) => toDiagnostic(view.state.doc, problem));
      view.dispatch(setDiagnostics(view.state, diagnostics), { effects: lines ? analysed.of(lines) : [] });
    },
    showValues(read) {
      // Every update makes the editor measure itself again.
      if (read.length === 0 && view.state.field(values).size === 0) return;
      const { doc } = view.state;
      const widgets = read
        .filter(([line]) => line <= doc.lines)
        .map(([line, text]) =>
          Decoration.widget({ widget: new Values(text), side: 1 }).range(doc.line(line).to),
        );
      view.dispatch({ effects: valuesRead.of(Decoration.set(widgets, true)) });
    },
    showFixedLines(lines) {
      const { doc } = view.state;
      const marks = lines
        .filter((line) => line <= doc.lines)
        .map((line) => FIXED_LINE.range(doc.line(line).from));
      const wanted = Decoration.set(marks);
      if (!RangeSet.eq([view.state.field(fixedLines)], [wanted]))
        view.dispatch({ effects: linesFixed.of(wanted) });
    },
    visibleLines: () => [
      view.state.doc.lineAt(view.viewport.from).number,
      view.state.doc.lineAt(view.viewport.to).number,
    ],
    select(from, to) {
      const [head, anchor] = [offsetOf(view.state.doc, from), offsetOf(view.state.doc, to)];
      view.dispatch({
        selection: { anchor, head },
        effects: EditorView.scrollIntoView(head, { y: "center" }),
      });
      view.focus();
    },
    type(text) {
      view.dispatch(view.state.replaceSelection(text), { userEvent: "input.type", scrollIntoView: true });
      view.focus();
    },
    insertSnippet(template) {
      const line = view.state.doc.lineAt(view.state.selection.main.head);
      snippet(line.text.trim() ? `\n${template}` : template)(view, null, line.to, line.to);
      view.focus();
    },
    command: (name) => void COMMANDS[name](view),
    destroy: () => view.destroy(),
  };
}
