// Keeps the screen on while the page drives a plant.

let tell: ((isKept: boolean) => void) | undefined;
let lock: WakeLockSentinel | undefined;

async function request(): Promise<void> {
  if (!tell || document.hidden) return;
  // A page from the bridge is no secure context, and has no wake lock.
  const granted = await navigator.wakeLock?.request("screen").catch(() => undefined);
  void lock?.release();
  lock = granted;
  if (tell) tell(granted !== undefined);
  else letSleep();
}

export function keepAwake(to: (isKept: boolean) => void): void {
  tell = to;
  void request();
}

export function letSleep(): void {
  tell = undefined;
  void lock?.release();
  lock = undefined;
}

// The browser ends the lock whenever the page is hidden.
document.addEventListener("visibilitychange", request);
