// The connection to IndexedDB, which is made anew whenever it fails. It uses no library, because those do not take
// the objects of another frame.

export type StoreName = "projects" | "history" | "files";

/** Safari sometimes never answers. */
const OPENING_PATIENCE_MS = 8000;

let opening: Promise<IDBDatabase> | undefined;
let spareFrame: HTMLIFrameElement | undefined;

const nameOf = (error: unknown) => (error as Error | null)?.name;

export const isFull = (error: unknown) => nameOf(error) === "QuotaExceededError";

export function answerTo<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((answered, failed) => {
    request.onsuccess = () => answered(request.result);
    request.onerror = () => failed(request.error);
  });
}

function disconnect(connection: Promise<IDBDatabase>): void {
  if (opening === connection) opening = undefined;
  connection.then((database) => database.close()).catch(() => {});
}

async function open(factory: IDBFactory): Promise<IDBDatabase> {
  const request = factory.open("morsetto", 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("projects", { keyPath: "id" });
    request.result.createObjectStore("history", { keyPath: ["id", "revision"] });
    request.result.createObjectStore("files");
  };
  const late = new Promise<never>((_, failed) => {
    setTimeout(() => failed(new DOMException("", "TimeoutError")), OPENING_PATIENCE_MS);
  });
  const database = await Promise.race([answerTo(request), late]);
  // Another page wants to delete or upgrade it. The next use fails, and so connects again.
  database.onversionchange = () => database.close();
  return database;
}

/** A document that has lost WebKit's database server never gets it back. A new, empty one does. */
function factoryOfNewFrame(): IDBFactory {
  spareFrame?.remove();
  spareFrame = document.head.appendChild(document.createElement("iframe"));
  return spareFrame.contentWindow?.indexedDB ?? indexedDB;
}

async function connect(): Promise<IDBDatabase> {
  try {
    return await open(indexedDB);
  } catch (error) {
    if (nameOf(error) !== "UnknownError") throw error;
    return open(factoryOfNewFrame());
  }
}

type Work<T> = (store: (name: StoreName) => IDBObjectStore) => Promise<T>;

async function transact<T>(database: IDBDatabase, mode: IDBTransactionMode, work: Work<T>): Promise<T> {
  const transaction = database.transaction(["projects", "history", "files"], mode);
  const ended = new Promise((completed, aborted) => {
    transaction.oncomplete = completed;
    transaction.onabort = () => aborted(transaction.error);
  });
  try {
    const [outcome] = await Promise.all([work((name) => transaction.objectStore(name)), ended]);
    return outcome;
  } catch (error) {
    // A request that is refused fails with less than the reason, which the transaction knows.
    const reason = transaction.error ?? error;
    try {
      transaction.abort();
    } catch {
      // It has ended already.
    }
    throw reason;
  }
}

async function tryOnce<T>(mode: IDBTransactionMode, work: Work<T>): Promise<T> {
  opening ??= connect();
  const connection = opening;
  try {
    return await transact(await connection, mode, work);
  } catch (error) {
    if (!isFull(error)) disconnect(connection);
    throw error;
  }
}

/** All of the work is stored, or none. A connection can be lost without a word, so a failure gets a second try. */
export function inTransaction<T>(mode: IDBTransactionMode, work: Work<T>): Promise<T> {
  return tryOnce(mode, work).catch((error) =>
    isFull(error) || nameOf(error) === "TimeoutError" ? Promise.reject(error) : tryOnce(mode, work),
  );
}
