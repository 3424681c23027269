// The service worker. The server puts ASSETS (this release's static files) and VERSION before it.
// Pages always come from the network if it answers. The cache stands in only when it does not, and says so.

const PAGES = "pages";
const PHONE = "/phone";
const PATIENCE_MS = 12_000;
const FRESH_MS = 3_600_000;
// These only fill a form in, so the plain form will do offline.
const PREFILL = ["flange", "fastener", "after"];

const ours = (response) => response.headers.has("X-FieldQA");
const saved = async (url) => (await caches.open(PAGES)).match(url, { ignoreVary: true });

addEventListener("install", (event) => {
  event.waitUntil(caches.open(`static-${VERSION}`).then((cache) => cache.addAll(ASSETS)).then(() => skipWaiting()));
});

// Pages cached by an older release keep that release's files for as long as they stay.
addEventListener("activate", (event) => {
  event.waitUntil((async () => {
    const pages = await (await caches.open(PAGES)).matchAll();
    const used = new Set([VERSION, ...pages.map((page) => page.headers.get("X-FieldQA"))]);
    for (const name of await caches.keys()) if (name.startsWith("static-") && !used.has(name.slice(7))) await caches.delete(name);
    await clients.claim();
  })());
});

async function remember(url, response) {
  const user = response.headers.get("X-FieldQA-User");
  const owner = await (await saved("/owner"))?.text();
  if (user && owner && user !== owner) await caches.delete(PAGES);
  const cache = await caches.open(PAGES);
  if (user && user !== owner) await cache.put("/owner", new Response(user));
  if ([403, 404].includes(response.status)) return forget(cache, url);
  if (!response.ok || !response.headers.has("X-FieldQA-Keep")) return;
  const headers = new Headers(response.headers);
  for (const name of ["Content-Encoding", "Content-Length"]) headers.delete(name);
  headers.set("X-Saved-At", new Date().toISOString());
  const isPage = headers.get("Content-Type").startsWith("text/html");
  const body = isPage ? (await response.text()).replace(/<p data-flash.*?<\/p>/gs, "") : await response.blob();
  await cache.put(url, new Response(body, { headers }));
}

// A code that was replaced takes its forms with it.
async function forget(cache, url) {
  for (const request of await cache.keys()) if (request.url === url || request.url.startsWith(`${url}/`)) await cache.delete(request, { ignoreVary: true });
}

async function offlineCopy(url) {
  const plain = new URL(url);
  plain.hash = "";
  for (const name of PREFILL) plain.searchParams.delete(name);
  return marked(await saved(plain.href), "");
}

async function marked(copy, more) {
  if (!copy) return undefined;
  const html = (await copy.text()).replace("<html ", `<html data-saved-at="${copy.headers.get("X-Saved-At")}" ${more} `);
  return new Response(html, { headers: copy.headers });
}

async function navigate(event) {
  const { request } = event;
  const reading = request.method === "GET";
  if (new URL(request.url).pathname === "/sign-out") await caches.delete(PAGES);
  const fresh = (reading ? fetch(request.url, { cache: "no-store", redirect: "manual" }) : fetch(request)).then((response) => {
    if (ours(response)) event.waitUntil(remember(request.url.split("#")[0], response.clone()).catch(console.warn));
    return response;
  });
  const usable = fresh.then((response) => (ours(response) || response.type === "opaqueredirect" ? response : null), () => null);
  event.waitUntil(usable);
  const answer = await Promise.race([usable, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
  if (answer) return answer;
  const copy = reading && (await offlineCopy(request.url));
  return copy || (await usable) || (await marked(await saved(PHONE), "data-instead")) || fresh;
}

async function image(request) {
  try {
    const response = await fetch(request);
    if (ours(response)) return response;
  } catch {
    // The saved copy follows.
  }
  return (await saved(request.url)) ?? Response.error();
}

addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (pathname.startsWith("/static/")) event.respondWith(caches.match(request, { ignoreVary: true }).then((file) => file ?? fetch(request)));
  // Downloads go straight to the browser.
  else if (request.mode === "navigate" && !/\.\w+$|\/photos\/\w{64}$/.test(pathname)) event.respondWith(navigate(event));
  else if (request.destination === "image") event.respondWith(image(request));
});

// `stamp` is the asking page's revision, reader and language. With it, a recent copy that matches is left alone.
async function keep({ keep: urls, stamp }, port) {
  let missed = 0;
  for (const [index, url] of urls.entries()) {
    const address = new URL(url, location).href;
    const { headers } = (stamp && (await saved(address))) || {};
    const recent = headers && Date.now() - new Date(headers.get("X-Saved-At")) < FRESH_MS;
    const copyStamp = headers?.get("X-FieldQA-Keep") ?? "";
    if (!(recent && (copyStamp === stamp || (url === PHONE && stamp.startsWith(copyStamp))))) {
      try {
        const response = await fetch(address, { cache: "no-store", redirect: "error", headers: { "X-FieldQA-Background": "1" } });
        if (!ours(response) || !response.ok) missed += 1;
        if (ours(response)) await remember(address, response);
      } catch {
        missed += 1;
      }
    }
    port?.postMessage({ done: index + 1, missed });
  }
}

addEventListener("message", (event) => event.waitUntil(keep(event.data, event.ports[0])));
