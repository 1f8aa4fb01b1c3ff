// Changes that are not in the database yet, kept in local storage. A page that is being closed cannot wait for
// IndexedDB, but local storage takes a text at once.

import type { Change } from "./database";

const PREFIX = "morsetto.rescue.";

/** Replaces what this writer had put there. Tells whether that worked. */
export function setRescued(writer: string, changes: Change[]): boolean {
  try {
    if (changes.length > 0) localStorage.setItem(PREFIX + writer, JSON.stringify(changes));
    else localStorage.removeItem(PREFIX + writer);
    return true;
  } catch {
    return false;
  }
}

/** The changes of every page, open or closed. */
export function allRescued(): { writer: string; changes: Change[] }[] {
  const read = (key: string) => {
    try {
      return [
        { writer: key.slice(PREFIX.length), changes: [...JSON.parse(localStorage.getItem(key) ?? "[]")] },
      ];
    } catch {
      return [];
    }
  };
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(PREFIX))
      .flatMap(read);
  } catch {
    return [];
  }
}
