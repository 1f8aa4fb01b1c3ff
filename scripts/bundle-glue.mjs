// Trunk runs this on every build, to put the TypeScript glue beside the wasm.

import "./install-packages.mjs";

const { build } = await import("esbuild");

await build({
  entryPoints: [
    ...["editor", "monaco", "ports", "store", "timer"].map((name) => ({
      in: `app/js/${name}.ts`,
      out: name,
    })),
    { in: "monaco-editor/editor/editor.worker", out: "monaco-worker" },
  ],
  outdir: process.env.TRUNK_STAGING_DIR ?? "dist",
  assetNames: "monaco-[name]",
  loader: { ".ttf": "file" },
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
});
