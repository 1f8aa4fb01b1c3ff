// What app/src/views/editor expects of an editor, and offers it. No adapter knows anything of the language.

/** A line counted from 1, and UTF-16 units into it. */
export interface Position {
  line: number;
  column: number;
}

/** In these texts, backticks mark code. */
export interface Problem {
  from: Position;
  to: Position;
  severity: "error" | "warning";
  code: string;
  message: string;
  hint: string;
}

export interface Completion {
  label: string;
  detail: string;
  /** With numbered placeholders, in the form that both editors share. */
  template: string;
  kind: "Name" | "Address" | "Snippet" | "Module" | "Keyword";
}

export type Lines = [first: number, last: number];

export interface Host {
  changed(text: string): void;
  moved(cursor: Position): void;
  highlight(line: string): [from: number, to: number, style: string][];
  /** The column at which the typed word begins, and the matches in their order. */
  complete(cursor: Position): [column: number, items: Completion[]];
  describe(position: Position): [from: Position, to: Position, paragraphs: string[]] | undefined;
  translate(english: string): string;
}

export type Command = "undo" | "redo" | "find" | "focus";

export interface Editor {
  /** Shows a tab. Each keeps its history, and a text that differs from the kept one is a step in it. */
  open(tab: string, text: string): void;
  /** Drops the kept tabs, before another project is opened. */
  forget(): void;
  /** Without folds, the last ones stay. */
  showAnalysis(problems: Problem[], folds?: Lines[]): void;
  showValues(values: [line: number, text: string][]): void;
  /** Marks the lines that an upload cannot change. */
  showFixedLines(lines: number[]): void;
  visibleLines(): Lines;
  select(from: Position, to: Position): void;
  type(text: string): void;
  /** On a line of its own. */
  insertSnippet(template: string): void;
  command(name: Command): void;
  destroy(): void;
}

export const LONGEST_HIGHLIGHTED_LINE = 5000;
