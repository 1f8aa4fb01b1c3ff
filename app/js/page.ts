// The page's code, which start.ts fetches.

import init, { compiles, passes, startPage } from "wasm";
import { watchTyping } from "./typing";

export { unsaved } from "./store";

export async function start(): Promise<void> {
  await init();
  // For e2e/bench.ts.
  Object.assign(window, { wasmBindings: { compiles, passes } });
  watchTyping();
  await startPage();
}
