// Saving, as app/src/platform/browser/store.rs expects it. It is outside the wasm, so that it outlives a panic.

import { isFull } from "./connection";
import type { Change, Stored } from "./database";
import * as database from "./database";
import { askToKeepQuietly, type Keeping, keeping } from "./persistence";
import { allRescued, setRescued } from "./rescue";

type WriteFailure = "full" | "refused";

interface Listener {
  /** "" once all is well. "unreadable" is told only while no change is waiting to be stored. */
  trouble(what: "" | WriteFailure | "unreadable"): void;
  /** Another page had changed the project, so this one's text went on as a copy. */
  forked(id: string, copy: string): void;
  changedElsewhere(id: string): void;
  /** Told once, after this page's first change. */
  keeping(howLong: Keeping): void;
}

/** Storing a longer file at every key would slow typing down, so its keys are gathered for a moment. */
const SHORT_FILE = 20_000;
const LONG_FILE_DELAY_MS = 1000;
const RETRY_MS = 5000;

const writer = newId();
const channel = new BroadcastChannel("morsetto");
/** The revision of each project that this page's changes are made on. */
const revisions = new Map<string, number>();
/** The changes that are not in the database yet. */
const pending = new Map<string, Change>();
let lastSerial = 0;
let shown: { id: string; file: string } | undefined;
let listener: Listener | undefined;
let writeFailure: WriteFailure | undefined;
let isUnreadable = false;
let hasRescued = false;
let saving = Promise.resolve();
let nextFlush: ReturnType<typeof setTimeout> | undefined;

export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (part) => part.toString(36)).join("");
}

function tellTrouble(): void {
  const hasCrashed = document.documentElement.dataset.state === "crashed";
  if (!hasCrashed) listener?.trouble(writeFailure ?? (isUnreadable ? "unreadable" : ""));
}

/** Tells whether the changes are safe there. */
function rescue(): boolean {
  hasRescued = pending.size > 0;
  return setRescued(writer, [...pending.values()]);
}

/** Without room for the history, the text itself may still fit. */
function write(change: Change): Promise<number | undefined> {
  return database
    .write(change, true)
    .catch((error) => (isFull(error) ? database.write(change, false) : Promise.reject(error)));
}

async function store(change: Change): Promise<void> {
  const { id } = change;
  const revision = await write(change);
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

async function storePending(): Promise<void> {
  // One project that does not fit must not keep the others out.
  const failed = new Set<string>();
  const next = () => [...pending.values()].find(({ id }) => !failed.has(id));
  let failure: WriteFailure | undefined;
  for (let change = next(); change; change = next()) {
    try {
      await store(change);
    } catch (error) {
      failed.add(change.id);
      failure = isFull(error) ? "full" : "refused";
    }
  }
  writeFailure = failure;
  if (failure || hasRescued) rescue();
  if (failure) nextFlush ??= setTimeout(flush, RETRY_MS);
  tellTrouble();
}

/** Ends when all that is pending has been tried. */
function flush(): Promise<void> {
  clearTimeout(nextFlush);
  nextFlush = undefined;
  saving = saving.then(storePending);
  return saving;
}

/** For the project on screen. */
export function save(id: string, file: string, keepsVersion: boolean): void {
  shown = { id, file };
  queue(id, file, keepsVersion);
}

export function add(id: string, file: string): void {
  queue(id, file, true);
}

function queue(id: string, file: string, keepsVersion: boolean): void {
  pending.set(id, {
    id,
    file,
    base: revisions.get(id) ?? 0,
    writer,
    serial: ++lastSerial,
    keepsVersion: keepsVersion || Boolean(pending.get(id)?.keepsVersion),
  });
  if (document.hidden) rescue();
  if (keepsVersion || file.length <= SHORT_FILE) void flush();
  else nextFlush ??= setTimeout(flush, LONG_FILE_DELAY_MS);
  if (lastSerial === 1) void askToKeepQuietly().then(async () => listener?.keeping(await keeping()));
}

/** The page now shows this revision. Gives false if it has changes of its own to store first. */
export function adopt(id: string, revision: number, file: string): boolean {
  shown = { id, file: pending.get(id)?.file ?? file };
  if (pending.has(id)) return false;
  revisions.set(id, revision);
  return true;
}

export function listen(to: Listener): void {
  listener = to;
  channel.onmessage = ({ data }: MessageEvent<string>) => to.changedElsewhere(data);
  tellTrouble();
}

/** Stores what other pages have rescued. What still cannot be stored becomes this page's to keep trying. */
export async function recover(): Promise<void> {
  for (const { writer: theirWriter, changes } of allRescued()) {
    for (const change of changes) {
      try {
        if ((await write(change)) === undefined) await write({ ...change, id: newId() });
      } catch {
        const id = pending.has(change.id) ? newId() : change.id;
        pending.set(id, { ...change, id });
        revisions.set(id, change.base);
      }
    }
    // Local storage may have room for only one copy.
    setRescued(theirWriter, []);
    if (!rescue()) setRescued(theirWriter, changes);
  }
}

/** The latest first. What could not be stored yet is among them. */
export async function projects(): Promise<Stored[]> {
  await flush();
  const stored = await database.allProjects().catch(() => undefined);
  isUnreadable = stored === undefined;
  // The site's data may have been cleared, and the page is about to turn from its only copy to another project.
  if (
    shown &&
    revisions.get(shown.id) &&
    !pending.has(shown.id) &&
    !stored?.some(({ id }) => id === shown?.id)
  ) {
    save(shown.id, shown.file, true);
  }
  tellTrouble();
  const unsaved = [...pending.values()].map((change) =>
    database.recordOf(
      change,
      change.base,
      stored?.find(({ id }) => id === change.id),
    ),
  );
  const saved = (stored ?? []).filter(({ id }) => !pending.has(id));
  return [...unsaved, ...saved.sort((one, other) => other.savedAt - one.savedAt)];
}

export function project(id: string): Promise<Stored | undefined> {
  return database.project(id);
}

export async function versions(id: string): Promise<{ savedAt: number; file: string }[]> {
  await flush();
  return (await database.versions(id)).reverse();
}

/** Puts a controller's program in a project's history, before an upload replaces it. */
export async function keepControllersVersion(id: string, file: string): Promise<void> {
  const kept = flush().then(async () => {
    const revision = await database.addControllersVersion(id, file);
    if (revisions.get(id) === revision - 1) revisions.set(id, revision);
    channel.postMessage(id);
  });
  saving = kept.catch(() => {});
  return kept;
}

/** `file` is what has been downloaded. */
export async function markDownloaded(id: string, file: string): Promise<void> {
  await flush();
  await database.amend(id, (stored) => ({
    downloadedAt: Date.now(),
    isChangedSinceDownload: stored.file !== file,
  }));
}

/** Fails if the project's last change cannot be stored, since it could then not be brought back. */
export async function setDeleted(id: string, isDeleted: boolean): Promise<void> {
  await flush();
  if (pending.has(id)) throw new Error("unstored");
  await database.amend(id, () => ({ isDeleted }));
}

export async function purge(id: string): Promise<void> {
  await saving;
  const isOnlyPending = pending.has(id) && !revisions.get(id);
  if (!isOnlyPending) await database.purge(id);
  pending.delete(id);
  if (shown?.id === id) shown = undefined;
  await flush();
}

/** For the page that shows after a crash. */
export function unsaved(): { shownFile: string | undefined; changes: Change[] } {
  return { shownFile: shown?.file, changes: [...pending.values()] };
}

addEventListener("pagehide", rescue);
// A hidden page may be ended without another event, and before IndexedDB has answered.
document.addEventListener("visibilitychange", () => {
  if (pending.size === 0) return;
  rescue();
  void flush();
});
