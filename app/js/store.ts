// Saving, as app/src/platform/browser/store.rs expects it. It is outside the wasm, so that it outlives a panic.

import { addControllersVersion, type Change, database, type Stored, versionsOf, write } from "./database";

interface Listener {
  /** "" once everything is stored. */
  failed(why: "" | "full" | "refused"): void;
  /** Another page had changed the project, so this one's text went on as a copy. */
  forked(id: string, copy: string): void;
  changedElsewhere(id: string): void;
}

const RESCUE = "morsetto.rescue.";
/** Storing a longer file at every key would slow typing down, so its keys are gathered for a moment. */
const SHORT_FILE = 20_000;
const LONG_FILE_DELAY_MS = 1000;
const writer = newId();
const channel = new BroadcastChannel("morsetto");
const revisions = new Map<string, number>();
const pending = new Map<string, Change>();
let listener: Listener | undefined;
let saving = Promise.resolve();
let soon: ReturnType<typeof setTimeout> | undefined;
let shownFile = "";
let isPersistenceAsked = false;

export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join("");
}

const isFull = (error: unknown) => (error as Error | null)?.name === "QuotaExceededError";

async function store(change: Change): Promise<void> {
  const { id } = change;
  const revision = await write(change, true).catch((error) =>
    isFull(error) ? write(change, false) : Promise.reject(error),
  );
  const latest = pending.get(id) ?? change;
  if (revision === undefined) {
    const copy = { ...latest, id: newId(), base: 0 };
    pending.delete(id);
    pending.set(copy.id, copy);
    return listener?.forked(id, copy.id);
  }
  revisions.set(id, revision);
  if (latest === change) pending.delete(id);
  else latest.base = revision;
  channel.postMessage(id);
}

/** Ends when all that is pending has been tried. */
export function flush(): Promise<void> {
  clearTimeout(soon);
  soon = undefined;
  saving = saving.then(async () => {
    let why: Parameters<Listener["failed"]>[0] = "";
    try {
      for (let [next] = pending.values(); next; [next] = pending.values()) await store(next);
    } catch (error) {
      why = isFull(error) ? "full" : "refused";
    }
    if (document.documentElement.dataset.state !== "crashed") listener?.failed(why);
  });
  return saving;
}

export function save(id: string, file: string, keepsVersion: boolean): void {
  shownFile = file;
  pending.set(id, {
    id,
    file,
    base: revisions.get(id) ?? 0,
    writer,
    keepsVersion: keepsVersion || Boolean(pending.get(id)?.keepsVersion),
  });
  if (keepsVersion || file.length <= SHORT_FILE) void flush();
  else soon ??= setTimeout(flush, LONG_FILE_DELAY_MS);
  if (!isPersistenceAsked) void navigator.storage?.persist?.().catch(() => {});
  isPersistenceAsked = true;
}

/** The page now shows this revision. Gives false if it has changes of its own to store first. */
export function adopt(id: string, revision: number, file: string): boolean {
  if (pending.has(id)) return false;
  revisions.set(id, revision);
  shownFile = file;
  return true;
}

export function listen(to: Listener): void {
  listener = to;
  channel.onmessage = ({ data }: MessageEvent<string>) => to.changedElsewhere(data);
}

/** A closing page cannot wait for IndexedDB, but local storage takes a text at once. */
function rescue(): void {
  try {
    if (pending.size > 0) localStorage.setItem(RESCUE + writer, JSON.stringify([...pending.values()]));
  } catch {
    // The page has asked before it was closed.
  }
}

export async function recover(): Promise<void> {
  for (const key of Object.keys(localStorage).filter((each) => each.startsWith(RESCUE))) {
    const changes: Change[] = JSON.parse(localStorage.getItem(key) ?? "[]");
    for (const change of changes) {
      if ((await write(change, true)) === undefined) await write({ ...change, id: newId() }, true);
    }
    localStorage.removeItem(key);
  }
}

/** The latest first. What could not be stored yet is among them. */
export async function projects(): Promise<Stored[]> {
  await flush();
  const stored = await database()
    .then((open) => open.getAll("projects"))
    .catch(() => []);
  const unsaved = [...pending.values()].map(({ id, file, base }) => ({
    id,
    file,
    revision: base,
    writer,
    savedAt: Date.now(),
    versionedAt: 0,
    isDeleted: false,
  }));
  const saved = stored.filter(({ id }) => !pending.has(id));
  return [...unsaved, ...saved.sort((one, other) => other.savedAt - one.savedAt)];
}

export async function project(id: string): Promise<Stored | undefined> {
  return (await database()).get("projects", id);
}

export async function versions(id: string): Promise<{ savedAt: number; file: string }[]> {
  await flush();
  return (await (await database()).getAll("history", versionsOf(id))).reverse();
}

/** Puts a controller's program in a project's history, before an upload replaces it. */
export async function keepControllersVersion(id: string, file: string): Promise<void> {
  const kept = flush().then(async () => {
    const revision = await addControllersVersion(id, file);
    if (revisions.get(id) === revision - 1) revisions.set(id, revision);
    channel.postMessage(id);
  });
  saving = kept.catch(() => {});
  return kept;
}

export async function setDeleted(id: string, isDeleted: boolean): Promise<void> {
  await flush();
  const { store: projects, done } = (await database()).transaction("projects", "readwrite");
  const stored = await projects.get(id);
  await Promise.all([stored && projects.put({ ...stored, isDeleted }), done]);
}

export async function purge(id: string): Promise<void> {
  const open = await database();
  await Promise.all([
    open.delete("projects", id),
    open.delete("history", versionsOf(id)),
    open.delete("files", id),
  ]);
  await flush();
}

function downloadShownText(): void {
  const { controllers = [] }: { controllers?: { tabs: Record<string, string> }[] } = JSON.parse(
    shownFile || "{}",
  );
  const text = controllers
    .flatMap(({ tabs }) => Object.entries(tabs))
    .map(([title, own]) => `// ---- ${title}\n${own}\n`);
  Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(new Blob(text)),
    download: "rescued.txt",
  }).click();
}

addEventListener("pagehide", rescue);
// A hidden page may be ended without another event.
document.addEventListener("visibilitychange", () => soon && void flush());
addEventListener("pageshow", ({ persisted }) => persisted && localStorage.removeItem(RESCUE + writer));
document.querySelector("#rescue")?.addEventListener("click", downloadShownText);
// A trap, such as running out of memory, does not pass the panic hook.
addEventListener("error", ({ error }) => {
  if (error instanceof WebAssembly.RuntimeError) document.documentElement.dataset.state = "crashed";
});
