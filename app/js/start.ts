// Starts the page, and says why if that fails. The build puts this inside index.html, so that it runs even when no
// other file can be fetched. It avoids newer syntax for the same reason.

import type { Stored } from "./database";
import { allRescued } from "./rescue";

type Page = typeof import("./page");
type Failure = "no-wasm" | "broken" | "slow";

const SLOW_MS = 20_000;
const ANSWER_MS = 5000;
const root = document.documentElement;
let page: Page | undefined;

const giveUpAfter = (milliseconds: number) => new Promise<void>((done) => setTimeout(done, milliseconds));

function chooseLanguage(): void {
  const tags = [...navigator.languages];
  try {
    tags.unshift(localStorage.getItem("morsetto.language") ?? "");
  } catch {
    // The browser's languages will do.
  }
  root.lang = tags.map((tag) => tag.slice(0, 2)).find((code) => ["en", "it", "nl"].includes(code)) ?? "en";
}

function fail(failure: Failure, detail: unknown = ""): void {
  if (root.dataset.state === "ready" || root.dataset.state === "crashed") return;
  chooseLanguage();
  Object.assign(root.dataset, { state: "failed", failure });
  const place = document.querySelector("#failure-detail");
  if (place) place.textContent = String(detail);
}

/** It never creates the database, whose stores only connection.ts knows. */
function readStored(): Promise<Stored[]> {
  return new Promise((done, failed) => {
    const opening = indexedDB.open("morsetto");
    opening.onupgradeneeded = () => {
      opening.transaction?.abort();
      done([]);
    };
    opening.onerror = () => failed(opening.error);
    opening.onsuccess = () => {
      const reading = opening.result.transaction("projects").objectStore("projects").getAll();
      reading.onsuccess = () => done(reading.result);
      reading.onerror = () => failed(reading.error);
      opening.result.close();
    };
  });
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

/** In the format of project/src/backup.rs. A change that is not stored yet comes beside its stored version. */
async function downloadProjects(): Promise<void> {
  const stored = await Promise.race([readStored().catch(() => undefined), giveUpAfter(ANSWER_MS)]);
  const rescued = allRescued().flatMap(({ changes }) => changes);
  const all = [
    ...(page?.unsaved().changes ?? []),
    ...rescued,
    ...(stored ?? []).filter((each) => !each.isDeleted),
  ];
  const projects = [...new Set(all.map(({ file }) => file))];
  root.dataset.projects = stored === undefined ? "unreadable" : projects.length === 0 ? "none" : "";
  if (projects.length === 0) return;
  download("projects.morsetto-backup", JSON.stringify({ format: "morsetto-backup", version: 1, projects }));
}

/** Only the tabs' text, which any editor can read. */
function downloadShownText(): void {
  const file: { controllers?: { tabs: Record<string, string> }[] } = JSON.parse(
    page?.unsaved().shownFile ?? "{}",
  );
  const tabs = (file.controllers ?? []).flatMap((controller) => Object.entries(controller.tabs));
  download("rescued.txt", tabs.map(([title, text]) => `// ---- ${title}\n${text}\n`).join(""));
}

/** A newer version that has been fetched whole may be what mends it. */
async function takeNewerVersion(): Promise<void> {
  const registration = await navigator.serviceWorker?.getRegistration();
  await registration?.update().catch(() => {});
  const installing = registration?.installing;
  if (installing) await new Promise((done) => installing.addEventListener("statechange", done));
  if (!registration?.waiting) return;
  const changed = new Promise((done) => navigator.serviceWorker.addEventListener("controllerchange", done));
  registration.waiting.postMessage("take over");
  await changed;
}

async function tryAgain(): Promise<void> {
  await Promise.race([takeNewerVersion().catch(() => {}), giveUpAfter(ANSWER_MS)]);
  location.reload();
}

async function start(): Promise<void> {
  if (typeof WebAssembly !== "object") return fail("no-wasm");
  setTimeout(() => root.dataset.state === "loading" && fail("slow"), SLOW_MS);
  // Not a literal, so that the bundler leaves it alone.
  const address = document.querySelector<HTMLLinkElement>("#page-script")?.href ?? "";
  page = (await import(address)) as Page;
  await page.start();
}

document.querySelector("#download-projects")?.addEventListener("click", downloadProjects);
document.querySelector("#download-text")?.addEventListener("click", downloadShownText);
document.querySelector("#try-again")?.addEventListener("click", tryAgain);
// A trap, such as running out of memory, does not pass the panic hook.
addEventListener("error", ({ error }) => {
  if (error?.name === "RuntimeError") root.dataset.state = "crashed";
});
start().catch((error) => fail("broken", error));
