// Keeps a page's files and the tiles that it has shown, so that the page opens with no network. It never answers
// for the API: a page keeps its own data, and says how old it is.

/** build.js fills this in. The version changes with the content of any of the files. */
declare const PAGE: { path: string; files: string[]; version: string };

// TypeScript cannot load the types of a worker beside those of a page, so the few that are needed are declared here.
interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

declare const self: {
  addEventListener(kind: "install" | "activate" | "fetch", listener: (event: WorkerEvent) => void): void;
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void> };
};

const filesCache = `${PAGE.path} ${PAGE.version}`;
const tilesCache = `tiles of ${PAGE.path}`;
const mostTiles = 600;

async function keepFiles(): Promise<void> {
  const cache = await caches.open(filesCache);
  // If a file is missing or the session has ended, this fails, and the last version stays in use.
  await cache.addAll(PAGE.files.map((path) => new Request(path, { cache: "no-cache", redirect: "error" })));
  await self.skipWaiting();
}

async function deleteOlderFiles(): Promise<void> {
  for (const name of await caches.keys()) {
    if (name.startsWith(`${PAGE.path} `) && name !== filesCache) await caches.delete(name);
  }
  await self.clients.claim();
}

/** The kept file is used first, because a weak network can take minutes to fail. */
async function answerWithFile(request: Request, path: string): Promise<Response> {
  const kept = await caches.match(path, { cacheName: filesCache, ignoreVary: true });
  return kept ?? fetch(request);
}

async function keepTile(request: Request, reply: Response): Promise<void> {
  const cache = await caches.open(tilesCache);
  await cache.put(request, reply);
  // The keys are in the order in which they were last stored.
  for (const oldest of (await cache.keys()).slice(0, -mostTiles)) await cache.delete(oldest);
}

/** Answers with the kept tile at once, and renews it meanwhile. */
async function answerWithTile(event: WorkerEvent): Promise<Response> {
  const { request } = event;
  const kept = await caches.match(request, { cacheName: tilesCache, ignoreVary: true });
  const fresh = fetch(request);
  const renewal = fresh.then(async (reply) => {
    if (reply.ok) await keepTile(request, reply.clone());
  });
  event.waitUntil(renewal.catch(() => undefined));
  return kept ?? fresh;
}

self.addEventListener("install", (event) => event.waitUntil(keepFiles()));
self.addEventListener("activate", (event) => event.waitUntil(deleteOlderFiles()));
self.addEventListener("fetch", (event) => {
  const url = new URL(event.request.url);
  if (event.request.method !== "GET" || url.origin !== location.origin) return;
  const path = url.pathname.replace(/\/$/, "");
  if (PAGE.files.includes(path)) event.respondWith(answerWithFile(event.request, path));
  else if (path.startsWith("/tiles/")) event.respondWith(answerWithTile(event));
});

export {};
