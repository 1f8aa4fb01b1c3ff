// The worker that checks long programs, or proves rules. It runs the page's own wasm, so nothing is fetched twice.

import init, { check, prove, startChecker } from "wasm";
import type { CheckerSetup } from "./start-checker";

self.onmessage = async ({ data: { module, texts, proof } }: MessageEvent<CheckerSetup>) => {
  await init({ module_or_path: module });
  if (texts) startChecker(texts.languageCode, texts.translations);
  if (proof) return prove(proof, (answer: Uint8Array) => self.postMessage(answer));
  self.onmessage = ({ data }: MessageEvent<Uint8Array>) => self.postMessage(check(data));
  // It is ready.
  self.postMessage(new Uint8Array());
};

// An error inside a promise would reach nobody.
self.addEventListener("unhandledrejection", ({ reason }) => reportError(reason));
