// Trunk runs this after every build, to give the page's policy and the service worker the hashes of what was built.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
const hash = (/** @type {string | Buffer} */ content) =>
  createHash("sha256").update(content).digest("base64");
const page = readFileSync(join(site, "index.html"), "utf8");
const scripts = [...page.matchAll(/<script[^>]*>(.*?)<\/script>/gs)].map(
  ([, code = ""]) => `'sha256-${hash(code)}'`,
);
writeFileSync(join(site, "index.html"), page.replace("SCRIPT_HASHES", scripts.join(" ")));

const names = readdirSync(site).filter((name) => name !== "index.html" && name !== "service-worker.js");
// The page itself has no hash, because some hosts add to it.
const files = {
  "./": "",
  ...Object.fromEntries(names.map((name) => [name, `sha256-${hash(readFileSync(join(site, name)))}`])),
};
const version = hash(JSON.stringify(files) + readFileSync(join(site, "index.html")));

await build({
  entryPoints: ["app/js/worker/service-worker.ts"],
  outdir: site,
  bundle: true,
  target: "es2022",
  define: { FILES: JSON.stringify(files), VERSION: JSON.stringify(version) },
});
