// Keeps one whole version of the site, so that it works offline. scripts/seal-site.mjs fills in the two constants.

declare const self: ServiceWorkerGlobalScope;
declare const VERSION: string;
/** Each file with its hash, so that a host that is half-way through an update is not stored. */
declare const FILES: Record<string, string>;

const { scope } = self.registration;
// Several copies of the site can share one host.
const PREFIX = `morsetto ${scope} `;
const open = () => caches.open(PREFIX + VERSION);
const isOptional = (name: string) => name.startsWith("monaco");
const request = (name: string) =>
  new Request(new URL(name, scope), { cache: "no-cache", integrity: FILES[name] ?? "" });

async function answer(name: string): Promise<Response> {
  const cache = await open();
  const kept = await cache.match(request(name), { ignoreVary: true });
  if (kept) return kept;
  const fetched = await fetch(request(name));
  if (fetched.ok) await cache.put(request(name), fetched.clone()).catch(() => {});
  return fetched;
}

async function install(): Promise<void> {
  const needed = Object.keys(FILES).filter((name) => !isOptional(name));
  await (await open()).addAll(needed.map(request));
}

async function activate(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== PREFIX + VERSION);
  await Promise.all(older.map((name) => caches.delete(name)));
  await self.clients.claim();
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", () => self.skipWaiting());
self.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const path = origin + pathname;
  const name = path.startsWith(scope) ? path.slice(scope.length).replace(/^index\.html$/, "") || "./" : "";
  if (Object.hasOwn(FILES, name)) event.respondWith(answer(name));
});

export {};
