// Trunk runs this on every build, to put the TypeScript glue and the translations beside the wasm.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import "./install-packages.mjs";

const { build } = await import("esbuild");
const { po } = await import("gettext-parser");
const site = process.env.TRUNK_STAGING_DIR ?? "dist";

await build({
  entryPoints: [
    ...["editor", "monaco", "ports", "store", "timer"].map((name) => ({
      in: `app/js/${name}.ts`,
      out: name,
    })),
    { in: "monaco-editor/editor/editor.worker", out: "monaco-worker" },
  ],
  outdir: site,
  assetNames: "monaco-[name]",
  loader: { ".ttf": "file" },
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
});

// The same texts as locale/build.rs builds into the command.
for (const code of ["it", "nl"]) {
  const messages = Object.values(po.parse(readFileSync(`locale/catalog/${code}.po`)).translations[""] ?? {});
  const translations = messages
    .filter(({ msgid, msgstr, comments }) => msgid && msgstr[0] && !comments?.flag?.includes("fuzzy"))
    .map(({ msgid, msgstr }) => [msgid, msgstr[0]]);
  writeFileSync(join(site, `texts-${code}.json`), JSON.stringify(translations));
}
