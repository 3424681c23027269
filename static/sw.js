// The service worker. The server puts VERSION, the digest of this release's static files, before it.
// Pages come from the network if they arrive whole. The cache stands in only when they do not, and says so.

const PAGES = "pages";
const PHONE = "/phone";
const PATIENCE_MS = 8000;
const FRESH_MS = 3_600_000;
const BACKGROUND = { cache: "no-store", headers: { "X-FieldQA-Background": "1" } };
// These only fill a form in, so the plain form will do offline.
const PREFILL = ["flange", "fastener", "tool", "steel", "after", "about"];

const versionOf = (response) => response.headers.get("X-FieldQA");
const ours = (response) => response.headers.has("X-FieldQA");
const isPage = (response) => response.headers.get("Content-Type")?.startsWith("text/html");
const saved = async (url) => (await caches.open(PAGES)).match(url, { ignoreVary: true });

// What `promise` gives, or undefined if it fails or is too slow.
function orNothing(promise, ms = PATIENCE_MS) {
  return Promise.race([promise.catch(() => undefined), new Promise((resolve) => setTimeout(resolve, ms))]);
}

const listOf = (version) => `/static/${version}/files.json`;
const hasFiles = (version) => caches.match(listOf(version), { ignoreVary: true });
const fetchingFiles = new Map();

// The list goes in last, and stands for all of them.
async function fetchFiles(version) {
  if (await hasFiles(version)) return true;
  const cache = await caches.open(`static-${version}`);
  async function file(url) {
    const response = await fetch(url);
    if (!response.ok || versionOf(response) !== version) throw new Error(`No ${url}`);
    return response;
  }
  const list = await file(listOf(version));
  const urls = await list.clone().json();
  await Promise.all(urls.map(async (url) => cache.put(url, await file(url))));
  await cache.put(listOf(version), list);
  return true;
}

// Rejects unless every file of that release is kept. The server may be of a later release than this worker.
function keepFiles(version) {
  if (!fetchingFiles.has(version)) {
    const fetching = fetchFiles(version);
    fetchingFiles.set(version, fetching);
    orNothing(fetching, 60_000).then(() => fetchingFiles.delete(version));
  }
  return fetchingFiles.get(version);
}

addEventListener("install", (event) => event.waitUntil(keepFiles(VERSION).then(() => skipWaiting())));

// Pages cached by an older release keep that release's files for as long as they stay.
async function dropUnusedFiles() {
  const pages = await (await caches.open(PAGES)).matchAll();
  const used = new Set([VERSION, ...pages.map(versionOf)]);
  for (const name of await caches.keys()) if (name.startsWith("static-") && !used.has(name.slice(7))) await caches.delete(name);
}

addEventListener("activate", (event) => event.waitUntil(dropUnusedFiles().then(() => clients.claim())));

// Reads an answer to its end. A page that breaks off rejects, even where the connection seemed to close in order.
async function whole(response) {
  const body = isPage(response) ? await response.text() : await response.blob();
  if (response.ok && isPage(response) && !body.includes("</html>")) throw new Error("The page broke off");
  const headers = new Headers(response.headers);
  for (const name of ["Content-Encoding", "Content-Length"]) headers.delete(name);
  return new Response(body, { status: response.status, headers });
}

let putting = Promise.resolve();

// One at a time: WebKit keeps both of two copies that are put at once, and the older might be shown.
function put(url, response) {
  const done = putting.then(async () => (await caches.open(PAGES)).put(url, response));
  putting = orNothing(done);
  return done;
}

// What was kept for one person is not shown to the next.
async function noteOwner(response) {
  const user = response.headers.get("X-FieldQA-User");
  const owner = await (await saved("/owner"))?.text();
  if (!user || user === owner) return;
  if (owner) await caches.delete(PAGES);
  await put("/owner", new Response(user));
}

// Takes a whole answer. Returns whether it is kept.
async function remember(url, response) {
  await noteOwner(response);
  if ([403, 404].includes(response.status)) await forget(url);
  if (!response.ok || !response.headers.has("X-FieldQA-Stamp")) return false;
  const headers = new Headers(response.headers);
  headers.set("X-Saved-At", new Date().toISOString());
  let body = await response.blob();
  if (isPage(response)) {
    body = (await body.text()).replace(/<p data-flash.*?<\/p>/gs, "");
    await keepFiles(versionOf(response));
  }
  await put(url, new Response(body, { headers }));
  return true;
}

// A code that was replaced takes its forms with it.
async function forget(url) {
  const cache = await caches.open(PAGES);
  for (const request of await cache.keys()) if (request.url === url || request.url.startsWith(`${url}/`)) await cache.delete(request, { ignoreVary: true });
}

function offlineCopy(url) {
  const plain = new URL(url);
  for (const name of PREFILL) plain.searchParams.delete(name);
  return orNothing(marked(plain.href, ""));
}

async function marked(url, more) {
  const copy = await saved(url);
  // An earlier release may have kept a page without its files.
  if (!copy || !(await caches.match(`/static/${versionOf(copy)}/app.js`, { ignoreVary: true }))) return undefined;
  const html = (await copy.text()).replace("<html ", `<html data-saved-at="${copy.headers.get("X-Saved-At")}" ${more} `);
  return new Response(html, { headers: copy.headers });
}

// FieldQA's own answer, if it can be reached.
async function probe(url) {
  const response = await orNothing(fetch(url, { method: "HEAD", ...BACKGROUND }));
  return response && ours(response) ? response : undefined;
}

// The network's answer, and whether a kept copy would serve better.
async function fromNetwork(event, url) {
  let response = await fetch(url, { cache: "no-store", redirect: "manual" });
  if (response.type === "opaqueredirect") {
    // A redirect cannot be looked into. Unless FieldQA makes one too, it is a Wi-Fi portal's.
    const poor = (await offlineCopy(url)) && !(await probe(url))?.redirected;
    return { response, poor };
  }
  if (!ours(response)) return { response, poor: true, foreign: true };
  if (!isPage(response)) return { response };
  response = await whole(response);
  event.waitUntil(remember(url, response.clone()).catch(console.warn));
  if (response.status === 429 || response.status >= 500) return { response, poor: true };
  return { response, bare: response.ok };
}

// What a kept page must share with the fresh one, to be shown instead. Only pages with no form have a title.
function stateOf({ headers }) {
  const latestWrite = headers.has("X-FieldQA-Title") && headers.get("X-FieldQA-Stamp")?.split("/").pop();
  return `${headers.get("X-FieldQA-Revision")} ${latestWrite}`;
}

// An open page asks whether it has changed. If it has, the kept copy must never be older than what that page shows.
async function follow(request) {
  const response = await fetch(request);
  if (!ours(response) || response.status === 204) return response;
  const page = await whole(response);
  await orNothing(remember(request.url.split("#")[0], page.clone()), 2000);
  return page;
}

async function read(event) {
  const url = event.request.url.split("#")[0];
  const fresh = fromNetwork(event, url);
  event.waitUntil(orNothing(fresh, 60_000));
  const { response, poor, bare } = (await orNothing(fresh)) ?? { poor: true };
  if (bare && !(await orNothing(keepFiles(versionOf(response))))) {
    // Without its scripts a form cannot be saved offline. But a card that has changed must be seen.
    const copy = await offlineCopy(url);
    return copy && stateOf(copy) === stateOf(response) ? copy : response;
  }
  if (!poor) return response;
  const copy = await offlineCopy(url);
  if (copy) return copy;
  const late = await fresh.catch(() => undefined);
  if (late && !late.foreign) return late.response;
  return (await orNothing(marked(PHONE, "data-instead"))) ?? late?.response ?? Response.error();
}

async function write(event) {
  const { request } = event;
  const signingOut = new URL(request.url).pathname === "/sign-out";
  const reachable = !signingOut || (await probe("/session"));
  const response = reachable ? await fetch(request).catch(() => undefined) : undefined;
  if (response?.type === "opaqueredirect") {
    if (signingOut) await orNothing(caches.delete(PAGES));
    return response;
  }
  if (response && ours(response)) return response;
  return (await orNothing(marked(PHONE, "data-instead data-posted"))) ?? response ?? Response.error();
}

async function image(request) {
  const response = await fetch(request).catch(() => undefined);
  if (response && ours(response)) return response;
  return (await saved(request.url)) ?? Response.error();
}

async function staticFile(request) {
  return (await orNothing(caches.match(request, { ignoreVary: true }))) ?? fetch(request);
}

addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  // Downloads go straight to the browser.
  const navigates = request.mode === "navigate" && !/\.\w+$|\/photos\/\w{64}$/.test(pathname);
  if (pathname.startsWith("/static/")) event.respondWith(staticFile(request));
  else if (navigates) event.respondWith(request.method === "GET" ? read(event) : write(event));
  else if (request.headers.has("X-FieldQA-Known")) event.respondWith(follow(request));
  else if (request.destination === "image") event.respondWith(image(request));
});

// `stamp` is the asking page's release, reader, language and latest write.
async function isCurrent(url, stamp) {
  const copy = await saved(url);
  if (!copy || Date.now() - new Date(copy.headers.get("X-Saved-At")) > FRESH_MS) return false;
  const kept = copy.headers.get("X-FieldQA-Stamp");
  return kept === stamp || ((url === PHONE || !isPage(copy)) && stamp.startsWith(kept));
}

async function keepOne(url, stamp) {
  if (stamp && (await isCurrent(url, stamp))) return true;
  const address = new URL(url, location).href;
  const response = await fetch(address, { ...BACKGROUND, redirect: "error" });
  return ours(response) && remember(address, await whole(response));
}

async function keep({ keep: urls, stamp }, port) {
  let missed = 0;
  for (const [index, url] of urls.entries()) {
    if (!(await orNothing(keepOne(url, stamp), 60_000))) missed += 1;
    port?.postMessage({ done: index + 1, missed });
  }
}

addEventListener("message", (event) => event.waitUntil(keep(event.data, event.ports[0])));
