// The page's side of checker.ts.

import { fetchedTexts, type Texts } from "./texts";

export interface CheckerSetup {
  module: WebAssembly.Module;
  texts: Texts | undefined;
}

export function startChecker(module: WebAssembly.Module): Worker {
  const worker = new Worker(new URL("checker.js", import.meta.url), { type: "module" });
  worker.postMessage({ module, texts: fetchedTexts } satisfies CheckerSetup);
  return worker;
}
