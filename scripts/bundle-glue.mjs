// Trunk runs this on every build, to put the TypeScript glue beside the wasm.

import "./install-packages.mjs";

const { build } = await import("esbuild");

await build({
  entryPoints: ["app/js/editor.ts", "app/js/ports.ts", "app/js/timer.ts"],
  outdir: process.env.TRUNK_STAGING_DIR ?? "dist",
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
});
