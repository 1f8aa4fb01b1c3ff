// How long the browser keeps what the page stores.

/** "a-week" is Safari's rule: it erases a site that has not been visited for seven days of using the browser. */
export type Keeping = "for-good" | "a-week" | "while-there-is-room";

const { userAgent } = navigator;
/** Every browser on an iPad or iPhone is one of these. */
const isWebKit = userAgent.includes("AppleWebKit/") && !userAgent.includes("Chrome/");
/** The others decide without a question. */
const wouldAskUser = userAgent.includes("Firefox/");

export async function keeping(): Promise<Keeping> {
  if (await navigator.storage?.persisted?.().catch(() => false)) return "for-good";
  return isWebKit && !matchMedia("(display-mode: standalone)").matches ? "a-week" : "while-there-is-room";
}

/** Whether a button should offer to ask. */
export function needsPermission(): boolean {
  return wouldAskUser && navigator.storage?.persist !== undefined;
}

export async function askToKeep(): Promise<void> {
  await navigator.storage?.persist?.().catch(() => {});
}

/** For the first key, which must not bring up a question. */
export async function askToKeepQuietly(): Promise<void> {
  if (!wouldAskUser) await askToKeep();
}
