// The projects in IndexedDB. Each is the text of its project file, which is not looked into here.

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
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
}

/** A change, with the revision that it was made on. */
export interface Change {
  id: string;
  file: string;
  base: number;
  writer: string;
  keepsVersion: boolean;
}

interface Schema extends DBSchema {
  projects: { key: string; value: Stored };
  history: { key: [string, number]; value: { id: string; revision: number; savedAt: number; file: string } };
  files: { key: string; value: { handle: FileSystemFileHandle; modified: number } };
}

const VERSION_EVERY_MS = 5 * 60_000;
const MOST_VERSIONS = 100;
/** Removing this many characters at once keeps a version. */
const LARGE_REMOVAL = 40;

let opening: Promise<IDBPDatabase<Schema>> | undefined;

export function database(): Promise<IDBPDatabase<Schema>> {
  const forget = () => {
    opening = undefined;
  };
  opening ??= (async () =>
    openDB<Schema>("morsetto", 1, {
      upgrade(created) {
        created.createObjectStore("projects", { keyPath: "id" });
        created.createObjectStore("history", { keyPath: ["id", "revision"] });
        created.createObjectStore("files");
      },
      blocking(_, __, event) {
        (event.target as IDBDatabase).close();
        forget();
      },
      terminated: forget,
    }))();
  opening.catch(forget);
  return opening;
}

export const versionsOf = (id: string) => IDBKeyRange.bound([id, 0], [id, Infinity]);

/** Gives the new revision, or nothing if another page has changed the project meanwhile. */
export async function write(
  { id, file, base, writer, keepsVersion }: Change,
  hasRoom: boolean,
): Promise<number | undefined> {
  const transaction = (await database()).transaction(["projects", "history"], "readwrite");
  const [projects, history] = [transaction.objectStore("projects"), transaction.objectStore("history")];
  const work = async () => {
    const old = await projects.get(id);
    if (old?.file === file && !old.isDeleted) return old.revision;
    if (old && old.revision !== base && old.writer !== writer) return undefined;
    const savedAt = Date.now();
    let versionedAt = old?.versionedAt ?? 0;
    if (old && hasRoom) {
      const { from, to } = difference(old.file, file);
      if (
        keepsVersion ||
        old.writer !== writer ||
        savedAt - versionedAt > VERSION_EVERY_MS ||
        to - from >= LARGE_REMOVAL
      ) {
        versionedAt = savedAt;
        await history.put({ id, revision: old.revision, savedAt: old.savedAt, file: old.file });
        for (const key of (await history.getAllKeys(versionsOf(id))).slice(0, -MOST_VERSIONS))
          await history.delete(key);
      }
    }
    const revision = (old?.revision ?? 0) + 1;
    await projects.put({ id, file, revision, writer, savedAt, versionedAt, isDeleted: false });
    return revision;
  };
  return (await Promise.all([work(), transaction.done]))[0];
}
