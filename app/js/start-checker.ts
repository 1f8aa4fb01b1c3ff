// The page's side of checker.ts.

import { fetchedTexts, type Texts } from "./texts";

export interface CheckerSetup {
  module: WebAssembly.Module;
  texts: Texts | undefined;
  /** A request for the prover, which is then all that the worker does. */
  proof: Uint8Array | undefined;
}

export function startChecker(module: WebAssembly.Module, proof?: Uint8Array): Worker {
  const worker = new Worker(new URL("checker.js", import.meta.url), { type: "module" });
  // An empty answer tells the page that the prover has failed.
  if (proof)
    worker.onerror = () => worker.dispatchEvent(new MessageEvent("message", { data: new Uint8Array() }));
  worker.postMessage({ module, texts: fetchedTexts, proof } satisfies CheckerSetup);
  return worker;
}
