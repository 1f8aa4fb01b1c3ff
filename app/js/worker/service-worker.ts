// Keeps one whole version of the site, so that it works offline. scripts/seal-site.mjs fills in the two constants.

declare const self: ServiceWorkerGlobalScope;
declare const VERSION: string;
/** Each file with its hash, so that a host that is half-way through an update is not stored. */
declare const FILES: Record<string, string>;

const { scope } = self.registration;
// Several copies of the site can share one host.
const PREFIX = `morsetto ${scope} `;
const PAGE = "./";
const open = () => caches.open(PREFIX + VERSION);
const isOptional = (name: string) => name.includes("/monaco");
const address = (name: string) => new URL(name, scope);

/** Some hosts add to the page, so it has no hash. It names its version instead. */
async function downloadPage(): Promise<Response> {
  const response = await fetch(scope, { cache: "no-cache" });
  if (!(await response.clone().text()).includes(VERSION)) throw new Error("the page is of another version");
  return response;
}

/** Takes the browser's copy if it has the right hash, as it has when the page has just loaded the file. */
async function download(name: string): Promise<Response> {
  const integrity = FILES[name];
  if (!integrity) return downloadPage();
  const copy = await fetch(address(name), { cache: "force-cache", integrity }).catch(() => null);
  return copy?.ok ? copy : fetch(address(name), { cache: "no-cache", integrity });
}

async function answer(name: string): Promise<Response> {
  const cache = await open();
  const kept = await cache.match(address(name), { ignoreVary: true });
  if (kept) return kept;
  // If the browser has dropped the page, the host's may be of any version, and so it is not kept.
  if (name === PAGE) return fetch(scope);
  const fetched = await download(name);
  if (fetched.ok) await cache.put(address(name), fetched.clone()).catch(() => {});
  return fetched;
}

/** Fails unless every file is stored, and then this version is never used. */
async function install(): Promise<void> {
  const cache = await open();
  const store = async (name: string) => {
    const fetched = await download(name);
    if (!fetched.ok) throw new Error(`${name}: ${fetched.status}`);
    await cache.put(address(name), fetched);
  };
  const needed = Object.keys(FILES).filter((name) => !isOptional(name));
  await Promise.all(needed.map(store));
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
  const name = path.startsWith(scope) ? path.slice(scope.length).replace(/^index\.html$/, "") || PAGE : "";
  if (Object.hasOwn(FILES, name)) event.respondWith(answer(name));
});

export {};
