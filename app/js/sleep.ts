// A pause that keeps its length in a hidden tab, by the worker in timer.ts.

const sleepers = new Map<number, () => void>();
let timer: Worker | undefined;
let lastSleeper = 0;

export function sleep(milliseconds: number): Promise<void> {
  if (!timer) {
    timer = new Worker(new URL("timer.js", import.meta.url));
    timer.onmessage = ({ data }: MessageEvent<number>) => sleepers.get(data)?.();
  }
  const id = ++lastSleeper;
  timer.postMessage([id, milliseconds]);
  return new Promise((resolve) => {
    const wake = () => {
      sleepers.delete(id);
      resolve();
    };
    sleepers.set(id, wake);
    // In case the worker cannot start.
    setTimeout(wake, milliseconds + 20);
  });
}
