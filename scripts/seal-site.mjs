// Trunk runs this after every build. It names the code's folder by its contents, so that a page never runs code of
// another version. It puts the start-up script in the page, and gives the service worker the hashes of what was built.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const site = process.env.TRUNK_STAGING_DIR ?? "dist";

const sha256 = (/** @type {string | Buffer} */ content) => createHash("sha256").update(content);

/** Each file's hash, by its path with forward slashes. */
function hashesIn(/** @type {string} */ folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  const hashOf = (/** @type {string} */ path) =>
    `sha256-${sha256(readFileSync(join(folder, path))).digest("base64")}`;
  return Object.fromEntries(files.map((path) => [path.replaceAll("\\", "/"), hashOf(path)]));
}

const builtFolder = readdirSync(site).find((name) => name.startsWith("code")) ?? "code";
const codeFolder = `code-${sha256(JSON.stringify(hashesIn(join(site, builtFolder))))
  .digest("hex")
  .slice(0, 12)}`;
renameSync(join(site, builtFolder), join(site, codeFolder));

const { "index.html": _page, "service-worker.js": _worker, ...others } = hashesIn(site);
const files = { "./": "", ...others };

const { outputFiles } = await build({
  entryPoints: ["app/js/start.ts"],
  bundle: true,
  minify: true,
  target: "es2020",
  write: false,
});
const script = outputFiles[0]?.text ?? "";
const VERSION_MARK = /(?<=name="morsetto-version" content=")[^"]*/;
const page = readFileSync(join(site, "index.html"), "utf8")
  .replaceAll(`"${builtFolder}/`, `"${codeFolder}/`)
  .replace(/(?<=<script id="start">).*?(?=<\/script>)/s, () => script)
  .replace("SCRIPT_HASH", `'sha256-${sha256(script).digest("base64")}'`)
  .replace(VERSION_MARK, "");
const version = sha256(JSON.stringify(files) + page).digest("hex");
writeFileSync(join(site, "index.html"), page.replace(VERSION_MARK, version));

await build({
  entryPoints: ["app/js/worker/service-worker.ts"],
  outdir: site,
  bundle: true,
  target: "es2022",
  define: { FILES: JSON.stringify(files), VERSION: JSON.stringify(version) },
});
