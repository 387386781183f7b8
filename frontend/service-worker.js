// Lets the app start without a connection, by caching its files. It never caches or answers a call of the API.

// tools/bundle fills these in. So the worker's text differs in each release, which makes browsers update it.
const ASSETS = "{assets}";
const FILES = "{files}".split(" ");

const PATIENCE_MILLISECONDS = 3000;
const SERVER_PATHS = /^\/(api|scim|oauth|sign-on|\.well-known|healthz|readyz|metrics)(\/|$)/;
const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

async function install() {
  const cache = await caches.open(ASSETS);
  await cache.addAll(FILES.map((file) => `/${ASSETS}/${file}`));
  // Replace the old worker at once. That is safe, because an open page has already loaded all its files.
  await worker.skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) if (name !== ASSETS) await caches.delete(name);
  await worker.clients.claim();
  for (const page of await worker.clients.matchAll()) page.postMessage(ASSETS);
}

/**
 * Returns the server's page, which is the newest. If the server fails or is too slow, returns the cached page.
 * @param {Request} request
 */
async function page(request) {
  const fresh = fetch(request);
  /** @type {Promise<undefined>} */
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS));
  const answer = await Promise.race([fresh, patience]).catch(() => undefined);
  if (answer && answer.status < 500) return answer;
  return (await caches.match(`/${ASSETS}/index.html`)) ?? fresh;
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET" || SERVER_PATHS.test(pathname)) return;
  if (pathname.startsWith(`/${ASSETS}/`))
    event.respondWith(caches.match(request).then((kept) => kept ?? fetch(request)));
  else if (request.mode === "navigate") event.respondWith(page(request));
});
