// The projects in IndexedDB. Each is the text of its project file, which is not looked into here.

import { answerTo, inTransaction } from "./connection";
import { difference } from "./difference";

export interface Stored {
  id: string;
  file: string;
  revision: number;
  /** The page that wrote it last. */
  writer: string;
  savedAt: number;
  /** When its history last got a version. */
  versionedAt: number;
  isDeleted: boolean;
  /** That of the writer's last change. Like the two below, it is missing in older records. */
  serial?: number | undefined;
  /** When the whole project was last downloaded. */
  downloadedAt?: number | undefined;
  isChangedSinceDownload?: boolean;
}

/** A change, with the revision that it was made on. */
export interface Change {
  id: string;
  file: string;
  base: number;
  writer: string;
  /** It counts the writer's changes. */
  serial?: number;
  keepsVersion: boolean;
}

interface Version {
  id: string;
  revision: number;
  savedAt: number;
  file: string;
  isFromController?: boolean;
}

/** The file that a project was opened from. */
export interface LinkedFile {
  handle: FileSystemFileHandle;
  modified: number;
}

const VERSION_EVERY_MS = 5 * 60_000;
const MOST_VERSIONS = 100;
/** Versions from a controller that are kept beyond those. */
const MOST_OLD_UPLOADS = 10;
/** Removing this many characters at once keeps a version. */
const LARGE_REMOVAL = 40;

const versionsOf = (id: string) => IDBKeyRange.bound([id, 0], [id, Infinity]);

const projectIn = (projects: IDBObjectStore, id: string) => answerTo<Stored | undefined>(projects.get(id));

export function allProjects(): Promise<Stored[]> {
  return inTransaction("readonly", (store) => answerTo(store("projects").getAll()));
}

export function project(id: string): Promise<Stored | undefined> {
  return inTransaction("readonly", (store) => projectIn(store("projects"), id));
}

/** The oldest first. */
export function versions(id: string): Promise<Version[]> {
  return inTransaction("readonly", (store) => answerTo(store("history").getAll(versionsOf(id))));
}

export function linkedFile(id: string): Promise<LinkedFile | undefined> {
  return inTransaction("readonly", (store) => answerTo(store("files").get(id)));
}

export function setLinkedFile(id: string, file: LinkedFile): Promise<void> {
  return inTransaction("readwrite", async (store) => void store("files").put(file, id));
}

/** Typing makes many versions, and must not push out a program that may exist nowhere else. */
async function addVersion(history: IDBObjectStore, version: Version): Promise<void> {
  history.put(version);
  const keys = await answerTo(history.getAllKeys(versionsOf(version.id)));
  let fromController = 0;
  for (const key of keys.slice(0, -MOST_VERSIONS).reverse()) {
    const { isFromController } = await answerTo<Version>(history.get(key));
    const isKept = isFromController && ++fromController <= MOST_OLD_UPLOADS;
    if (!isKept) history.delete(key);
  }
}

/** The version takes the project's revision number, so the project gets the next. Gives that. */
export function addControllersVersion(id: string, file: string): Promise<number> {
  return inTransaction("readwrite", async (store) => {
    const project = await projectIn(store("projects"), id);
    if (!project) throw new Error("unstored");
    const { revision } = project;
    await addVersion(store("history"), { id, revision, savedAt: Date.now(), file, isFromController: true });
    store("projects").put({ ...project, revision: revision + 1 });
    return revision + 1;
  });
}

/** What a change makes of a project's record. */
export function recordOf(
  { id, file, writer, serial }: Change,
  revision: number,
  old: Stored | undefined,
): Stored {
  return {
    id,
    file,
    revision,
    writer,
    serial,
    savedAt: Date.now(),
    versionedAt: old?.versionedAt ?? 0,
    isDeleted: false,
    downloadedAt: old?.downloadedAt,
    isChangedSinceDownload: true,
  };
}

function deservesVersion(old: Stored, change: Change): boolean {
  const { from, to } = difference(old.file, change.file);
  return (
    change.keepsVersion ||
    old.writer !== change.writer ||
    Date.now() - old.versionedAt > VERSION_EVERY_MS ||
    to - from >= LARGE_REMOVAL
  );
}

/** Gives the new revision, or nothing if another page has changed the project meanwhile. */
export function write(change: Change, hasRoomForHistory: boolean): Promise<number | undefined> {
  const { id } = change;
  return inTransaction("readwrite", async (store) => {
    const old = await projectIn(store("projects"), id);
    const isOwn = old?.writer === change.writer;
    if (old?.file === change.file && !old.isDeleted) return old.revision;
    // A rescued change may come after its page has stored a later one.
    if (old && isOwn && (old.serial ?? 0) > (change.serial ?? Infinity)) return old.revision;
    if (old && old.revision !== change.base && !isOwn) return undefined;
    const record = recordOf(change, (old?.revision ?? 0) + 1, old);
    if (old && hasRoomForHistory && deservesVersion(old, change)) {
      record.versionedAt = record.savedAt;
      await addVersion(store("history"), {
        id,
        revision: old.revision,
        savedAt: old.savedAt,
        file: old.file,
      });
    }
    store("projects").put(record);
    return record.revision;
  });
}

/** Changes what is noted about a project, if it is stored. */
export function amend(id: string, notes: (stored: Stored) => Partial<Stored>): Promise<void> {
  return inTransaction("readwrite", async (store) => {
    const stored = await projectIn(store("projects"), id);
    if (stored) store("projects").put({ ...stored, ...notes(stored) });
  });
}

/** It only removes, which a browser allows when its storage is full. */
export function purge(id: string): Promise<void> {
  return inTransaction("readwrite", async (store) => {
    store("projects").delete(id);
    store("history").delete(versionsOf(id));
    store("files").delete(id);
  });
}
