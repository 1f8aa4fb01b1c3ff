// The worker that checks long programs. It runs the page's own wasm, so the compiler is fetched only once.

import init, { check, startChecker } from "wasm";
import type { CheckerSetup } from "./start-checker";

self.onmessage = async ({ data: { module, texts } }: MessageEvent<CheckerSetup>) => {
  await init({ module_or_path: module });
  if (texts) startChecker(texts.languageCode, texts.translations);
  self.onmessage = ({ data }: MessageEvent<Uint8Array>) => self.postMessage(check(data));
  // It is ready.
  self.postMessage(new Uint8Array());
};
