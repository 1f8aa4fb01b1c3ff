// Trunk runs this on every build. It fills the site's `code` folder with the wasm, the TypeScript, the translations and the help.
// Trunk's own way of building Rust cannot cut the wasm into modules that are fetched on demand.

import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import "./install-packages.mjs";

const { build } = await import("esbuild");
const { po } = await import("gettext-parser");
const { writeHelp } = await import("./build-help.mjs");

const code = join(process.env.TRUNK_STAGING_DIR ?? "dist", "code");
const scratch = resolve("target/wasm-modules");

function buildWasm() {
  rmSync(scratch, { recursive: true, force: true });
  execFileSync("scripts/build-wasm", [scratch], { stdio: "inherit" });
  makeCompressible(join(scratch, "main_bg.wasm"));
  const names = readdirSync(scratch).filter((name) => name.endsWith(".wasm"));
  for (const name of names)
    writeFileSync(join(code, name), withoutCustomSections(readFileSync(join(scratch, name))));
}

/**
 * Puts similar functions side by side and tidies their locals, which gzip turns into 4% less. A full `-Oz` takes
 * five times as long and saves little more.
 * @param {string} file
 */
function makeCompressible(file) {
  const features = ["bulk-memory", "reference-types", "nontrapping-float-to-int", "sign-ext", "multivalue"];
  const passes = [
    "duplicate-function-elimination",
    "simplify-locals",
    "coalesce-locals",
    "reorder-locals",
    "vacuum",
    "reorder-functions-by-name",
  ];
  const flags = [...features.map((name) => `--enable-${name}`), ...passes.map((name) => `--${name}`)];
  execFileSync(process.execPath, ["node_modules/binaryen/bin/wasm-opt", ...flags, file, "-o", file], {
    stdio: "inherit",
  });
}

/**
 * Drops the functions' names, which only the tools have needed.
 * @param {Buffer} wasm
 */
function withoutCustomSections(wasm) {
  const HEADER_BYTES = 8;
  const CUSTOM = 0;
  const kept = [wasm.subarray(0, HEADER_BYTES)];
  for (let start = HEADER_BYTES; start < wasm.length; ) {
    // After its kind a section has its length, seven bits to a byte.
    let at = start + 1;
    let length = 0;
    for (let shift = 0, hasMore = true; hasMore; shift += 7) {
      const byte = wasm.readUInt8(at++);
      length += (byte & 0x7f) * 2 ** shift;
      hasMore = byte >= 0x80;
    }
    if (wasm[start] !== CUSTOM) kept.push(wasm.subarray(start, at + length));
    start = at + length;
  }
  return Buffer.concat(kept);
}

/** @type {import("esbuild").BuildOptions} */
const bundling = {
  outdir: code,
  assetNames: "monaco-[name]",
  loader: { ".ttf": "file" },
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
  // wasm-bindgen lists the loader of the modules once for each of them.
  logOverride: { "duplicate-object-key": "silent" },
  inject: ["app/js/instantiate.ts"],
  // The Rust imports app/js/store.ts as `glue/store`, and app/js imports the Rust as `wasm`.
  alias: { glue: "./app/js", wasm: join(scratch, "main.js") },
};

/**
 * The worker runs the page's wasm, but calls none of the page's glue.
 * @type {import("esbuild").Plugin}
 */
const withoutGlue = {
  name: "without-glue",
  setup(build) {
    build.onResolve({ filter: /^glue\// }, ({ path }) => ({ path, namespace: "unused" }));
    // Each import of a wasm module must be a function all the same.
    build.onLoad({ filter: /./, namespace: "unused" }, ({ path }) => {
      const source = readFileSync(`${path.replace("glue", "app/js")}.ts`, "utf8");
      const names = [...source.matchAll(/^export (?:async )?function (\w+)/gm)].map(([, name]) => name);
      return { contents: names.map((name) => `export function ${name}() {}`).join("\n") };
    });
  },
};

/**
 * CodeMirror reads the page back after an input method has changed it. It then forgets the line break after the
 * stretch that it has not drawn, and so joins two lines out of sight. e2e/typing.test.ts shows whether this is needed.
 * @type {import("esbuild").Plugin}
 */
const mendCodeMirror = {
  name: "mend-codemirror",
  setup(build) {
    build.onLoad({ filter: /@codemirror[\\/]view[\\/]dist[\\/]index\.js$/ }, ({ path }) => {
      const source = readFileSync(path, "utf8");
      const afterUndrawnText = /(?<=for \(let i = fromTile\.iter\(\);[^}]*\})/;
      if (!afterUndrawnText.test(source))
        throw new Error("CodeMirror has changed: see whether it still needs mending");
      return { contents: source.replace(afterUndrawnText, " if (tile.breakAfter) this.lineBreak();") };
    });
  },
};

async function bundleScripts() {
  const entryPoints = ["page", "monaco", "timer"].map((name) => ({ in: `app/js/${name}.ts`, out: name }));
  entryPoints.push({ in: "monaco-editor/editor/editor.worker", out: "monaco-worker" });
  await build({ ...bundling, entryPoints, plugins: [mendCodeMirror] });
  await build({ ...bundling, entryPoints: ["app/js/checker.ts"], plugins: [withoutGlue] });
}

/** The same texts as locale/build.rs builds into the command. */
function writeTranslations() {
  for (const language of ["it", "nl"]) {
    const catalogue = po.parse(readFileSync(`locale/catalog/${language}.po`));
    const translations = Object.values(catalogue.translations[""] ?? {})
      .filter(({ msgid, msgstr, comments }) => msgid && msgstr[0] && !comments?.flag?.includes("fuzzy"))
      .map(({ msgid, msgstr }) => [msgid, msgstr[0]]);
    writeFileSync(join(code, `texts-${language}.json`), JSON.stringify(translations));
  }
}

mkdirSync(code, { recursive: true });
buildWasm();
await bundleScripts();
writeTranslations();
writeHelp(code);
