// The projects in IndexedDB. Each is the text of its project file, which is not looked into here.

import { type DBSchema, type IDBPDatabase, type IDBPObjectStore, openDB } from "idb";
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

interface Version {
  id: string;
  revision: number;
  savedAt: number;
  file: string;
  isFromController?: boolean;
}

interface Schema extends DBSchema {
  projects: { key: string; value: Stored };
  history: { key: [string, number]; value: Version };
  files: { key: string; value: { handle: FileSystemFileHandle; modified: number } };
}

const VERSION_EVERY_MS = 5 * 60_000;
const MOST_VERSIONS = 100;
/** Versions from a controller that are kept beyond those. */
const MOST_OLD_UPLOADS = 10;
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

type History = IDBPObjectStore<Schema, ("projects" | "history")[], "history", "readwrite">;

/** Typing makes many versions, and must not push out a program that may exist nowhere else. */
async function dropOldVersions(history: History, id: string): Promise<void> {
  const keys = await history.getAllKeys(versionsOf(id));
  let fromController = 0;
  for (const key of keys.slice(0, -MOST_VERSIONS).reverse()) {
    const isKept = (await history.get(key))?.isFromController && ++fromController <= MOST_OLD_UPLOADS;
    if (!isKept) await history.delete(key);
  }
}

/** The version takes the project's revision number, so the project gets the next. Gives that. */
export async function addControllersVersion(id: string, file: string): Promise<number> {
  const transaction = (await database()).transaction(["projects", "history"], "readwrite");
  const projects = transaction.objectStore("projects");
  const history = transaction.objectStore("history");
  const work = async () => {
    const project = await projects.get(id);
    if (!project) throw new Error("unstored");
    const { revision } = project;
    await history.put({ id, revision, savedAt: Date.now(), file, isFromController: true });
    await projects.put({ ...project, revision: revision + 1 });
    await dropOldVersions(history, id);
    return revision + 1;
  };
  return (await Promise.all([work(), transaction.done]))[0];
}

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
        await dropOldVersions(history, id);
      }
    }
    const revision = (old?.revision ?? 0) + 1;
    await projects.put({ id, file, revision, writer, savedAt, versionedAt, isDeleted: false });
    return revision;
  };
  return (await Promise.all([work(), transaction.done]))[0];
}
