import { createCodeMirror } from "./editors/codemirror";
import type { Editor, Host } from "./editors/editor";

export async function createEditor(parent: HTMLElement, host: Host, isMonaco: boolean): Promise<Editor> {
  if (!isMonaco) return createCodeMirror(parent, host);
  // Not a literal, so that the bundler leaves it to be fetched when it is chosen.
  const monaco: typeof import("./monaco") = await import(new URL("monaco.js", import.meta.url).href);
  return monaco.createMonaco(parent, host);
}
