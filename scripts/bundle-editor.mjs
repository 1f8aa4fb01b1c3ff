// Trunk runs this on every build, to put the editor beside the wasm.

import { join } from "node:path";
import "./install-packages.mjs";

const { build } = await import("esbuild");

await build({
  entryPoints: ["app/js/editor.ts"],
  outfile: join(process.env.TRUNK_STAGING_DIR ?? "dist", "editor.js"),
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
});
