import * as monaco from "monaco-editor/editor";
import { difference } from "../difference";
import { type Editor, type Host, type Lines, LONGEST_HIGHLIGHTED_LINE, type Position } from "./editor";

const LANGUAGE = "equ";
const { CompletionItemKind: Kind, CompletionItemInsertTextRule } = monaco.languages;
const ICONS = {
  Name: Kind.Variable,
  Address: Kind.Constant,
  Snippet: Kind.Snippet,
  Module: Kind.Module,
  Keyword: Kind.Keyword,
};
const ACTIONS = {
  undo: "undo",
  redo: "redo",
  find: "editor.action.startFindReplaceAction",
  focus: undefined,
};

const positionOf = ({ lineNumber, column }: monaco.IPosition): Position => ({
  line: lineNumber,
  column: column - 1,
});
const rangeOf = (from: Position, to: Position) =>
  new monaco.Range(from.line, from.column + 1, to.line, to.column + 1);

/** Only the backticks keep their meaning, so that the user's text stays text. */
function toMarkdown(text: string): monaco.IMarkdownString {
  const pieces = text
    .split("`")
    .map((piece, index) => (index % 2 ? piece : piece.replace(/[!-/:-@[-_{-~]/g, "\\$&")));
  return { value: pieces.join("`") };
}

function loadStyles(): Promise<unknown> {
  const link = Object.assign(document.createElement("link"), {
    rel: "stylesheet",
    href: new URL("monaco.css", import.meta.url).href,
  });
  return new Promise((onload, onerror) => document.head.append(Object.assign(link, { onload, onerror })));
}

function assist(
  host: Host,
  folds: () => Lines[],
  foldsChanged: monaco.Emitter<monaco.languages.FoldingRangeProvider>,
): monaco.IDisposable[] {
  monaco.languages.register({ id: LANGUAGE });
  return [
    monaco.languages.setLanguageConfiguration(LANGUAGE, {
      comments: { lineComment: "//" },
      brackets: [
        ["(", ")"],
        ["[", "]"],
      ],
    }),
    monaco.languages.registerCompletionItemProvider(LANGUAGE, {
      triggerCharacters: ["%"],
      provideCompletionItems(model, position) {
        const cursor = positionOf(position);
        const [column, items] = host.complete(cursor);
        const range = rangeOf({ ...cursor, column }, cursor);
        const suggestions = items.map(({ label, detail, template, kind }, index) => ({
          label: { label, description: detail },
          kind: ICONS[kind],
          insertText: template,
          insertTextRules: CompletionItemInsertTextRule.InsertAsSnippet,
          filterText: model.getValueInRange(range),
          sortText: String(index).padStart(4, "0"),
          range,
        }));
        return { suggestions, incomplete: true };
      },
    }),
    monaco.languages.registerHoverProvider(LANGUAGE, {
      provideHover(_, position) {
        const found = host.describe(positionOf(position));
        return found && { range: rangeOf(found[0], found[1]), contents: found[2].map(toMarkdown) };
      },
    }),
    monaco.languages.registerFoldingRangeProvider(LANGUAGE, {
      onDidChange: foldsChanged.event,
      provideFoldingRanges: () => folds().map(([start, end]) => ({ start, end })),
    }),
  ];
}

export async function createMonaco(parent: HTMLElement, host: Host): Promise<Editor> {
  await loadStyles();
  self.MonacoEnvironment = {
    getWorker: () => new Worker(new URL("monaco-worker.js", import.meta.url), { type: "module" }),
  };
  const dark = matchMedia("(prefers-color-scheme: dark)");
  dark.onchange = () => monaco.editor.setTheme(dark.matches ? "vs-dark" : "vs");
  const view = monaco.editor.create(parent, {
    model: null,
    theme: dark.matches ? "vs-dark" : "vs",
    ariaLabel: host.translate("Program text"),
    placeholder: host.translate("Type here, or choose a recipe under Help."),
    automaticLayout: true,
    editContext: false,
    fixedOverflowWidgets: true,
    fontFamily: getComputedStyle(parent).getPropertyValue("--mono"),
    fontSize: 13,
    minimap: { enabled: false },
    showFoldingControls: "always",
    suggest: { snippetsPreventQuickSuggestions: false },
    wordBasedSuggestions: "off",
    wordWrap: "on",
  });
  // The page runs the program on this key.
  monaco.editor.addKeybindingRule({
    keybinding: monaco.KeyMod.CtrlCmd | monaco.KeyCode.Enter,
    command: null,
  });
  const colours = view.createDecorationsCollection();
  const marks = view.createDecorationsCollection();
  const values = view.createDecorationsCollection();
  const fixedLines = view.createDecorationsCollection();
  const kept = new Map<
    string,
    { model: monaco.editor.ITextModel; state?: monaco.editor.ICodeEditorViewState | null }
  >();
  const foldsChanged = new monaco.Emitter<monaco.languages.FoldingRangeProvider>();
  let folds: Lines[] = [];
  const providers = assist(host, () => folds, foldsChanged);

  const visibleLines = (): Lines => {
    const ranges = view.getVisibleRanges();
    return [ranges[0]?.startLineNumber ?? 1, ranges.at(-1)?.endLineNumber ?? 1];
  };
  const colour = () => {
    const model = view.getModel();
    const [first, last] = visibleLines();
    const decorations = [];
    for (let line = first; model && line <= Math.min(last, model.getLineCount()); line++) {
      const text = model.getLineContent(line);
      for (const [from, to, style] of text.length > LONGEST_HIGHLIGHTED_LINE ? [] : host.highlight(text)) {
        decorations.push({
          range: new monaco.Range(line, from + 1, line, to + 1),
          options: { inlineClassName: `syntax-${style}` },
        });
      }
    }
    colours.set(decorations);
  };
  view.onDidChangeModelContent(() => {
    host.changed(view.getValue());
    queueMicrotask(colour);
  });
  view.onDidScrollChange(() => queueMicrotask(colour));
  view.onDidLayoutChange(() => queueMicrotask(colour));
  view.onDidChangeCursorPosition(({ position }) => host.moved(positionOf(position)));

  const forget = () => {
    view.setModel(null);
    for (const { model } of kept.values()) model.dispose();
    kept.clear();
  };
  return {
    open(tab, text) {
      const next = kept.get(tab) ?? { model: monaco.editor.createModel(text, LANGUAGE) };
      const { model } = next;
      model.setEOL(monaco.editor.EndOfLineSequence.LF);
      model.updateOptions({ tabSize: 2 });
      if (model !== view.getModel()) {
        for (const each of kept.values())
          if (each.model === view.getModel()) each.state = view.saveViewState();
        kept.set(tab, next);
        view.setModel(model);
        view.restoreViewState(next.state ?? null);
      }
      if (model.getValue() !== text) {
        const { from, to, insert } = difference(model.getValue(), text);
        model.pushStackElement();
        model.pushEditOperations(
          view.getSelections(),
          [
            {
              range: monaco.Range.fromPositions(model.getPositionAt(from), model.getPositionAt(to)),
              text: insert,
            },
          ],
          () => null,
        );
        model.pushStackElement();
      }
      colour();
      host.moved(positionOf(view.getPosition() ?? { lineNumber: 1, column: 1 }));
    },
    forget,
    showAnalysis(problems, lines) {
      const markers = problems.map(({ from, to, severity, code, message, hint }) => ({
        ...rangeOf(from, to),
        severity: severity === "error" ? monaco.MarkerSeverity.Error : monaco.MarkerSeverity.Warning,
        code,
        message: `${message}\n${hint}`.replaceAll("`", ""),
      }));
      const model = view.getModel();
      if (model) monaco.editor.setModelMarkers(model, LANGUAGE, markers);
      marks.set(
        problems.map(({ from, to, severity }) => ({
          range: rangeOf(from, to),
          options: { inlineClassName: `problem-${severity}` },
        })),
      );
      folds = lines ?? folds;
      foldsChanged.fire({ provideFoldingRanges: () => [] });
      colour();
    },
    showValues(read) {
      const end = (line: number) => ({ line, column: Number.MAX_SAFE_INTEGER - 1 });
      const after = (content: string) => ({
        content,
        inlineClassName: "live-values",
        inlineClassNameAffectsLetterSpacing: true,
        cursorStops: monaco.editor.InjectedTextCursorStops.None,
      });
      values.set(
        read.map(([line, text]) => ({
          range: rangeOf(end(line), end(line)),
          options: { showIfCollapsed: true, after: after(`  ${text}`) },
        })),
      );
    },
    showFixedLines(lines) {
      const options = { isWholeLine: true, className: "fixed-line" };
      fixedLines.set(lines.map((line) => ({ range: new monaco.Range(line, 1, line, 1), options })));
    },
    visibleLines,
    select(from, to) {
      view.layout();
      view.setSelection(new monaco.Selection(to.line, to.column + 1, from.line, from.column + 1));
      view.revealRangeInCenter(rangeOf(from, from));
      view.focus();
    },
    type(text) {
      view.focus();
      view.trigger("keyboard", "type", { text });
    },
    insertSnippet(template) {
      const lineNumber = view.getPosition()?.lineNumber ?? 1;
      const text = view.getModel()?.getLineContent(lineNumber) ?? "";
      view.setPosition({ lineNumber, column: text.length + 1 });
      view.focus();
      view
        .getContribution<monaco.editor.IEditorContribution & { insert(template: string): void }>(
          "snippetController2",
        )
        ?.insert(text.trim() ? `\n${template}` : template);
    },
    command(name) {
      view.focus();
      if (ACTIONS[name]) view.trigger("page", ACTIONS[name], undefined);
    },
    destroy() {
      forget();
      for (const each of [...providers, view]) each.dispose();
    },
  };
}
