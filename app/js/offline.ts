// The page's side of the service worker.

let registration: ServiceWorkerRegistration | undefined;

/** `updateIsReady` is called when a newer version has been fetched whole. It waits until it is asked for. */
export async function workOffline(updateIsReady: () => void): Promise<void> {
  registration = await navigator.serviceWorker?.register("service-worker.js").catch(() => undefined);
  const check = () =>
    registration?.waiting && registration.active && navigator.serviceWorker.controller && updateIsReady();
  const follow = () => registration?.installing?.addEventListener("statechange", check);
  registration?.addEventListener("updatefound", follow);
  follow();
  check();
}

export function applyUpdate(): void {
  if (!registration?.waiting) location.reload();
  navigator.serviceWorker.addEventListener("controllerchange", () => location.reload(), { once: true });
  registration?.waiting?.postMessage("take over");
}
