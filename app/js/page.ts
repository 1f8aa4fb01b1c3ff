// Starts the page.

import init, { compiles, passes, startPage } from "wasm";

await init();
// For e2e/bench.ts.
Object.assign(window, { wasmBindings: { compiles, passes } });
await startPage();
