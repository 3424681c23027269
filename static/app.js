// On every page: the service worker, the badge of what waits, and the age of an offline copy.

import { unlessLeaving } from "./leaving.js";
import { age, fill } from "./words.js";

const page = document.documentElement.dataset;
const editing = () => document.querySelector("form[data-outbox], form[method=post] textarea");

// A page with a form is never reloaded under someone's hands.
const reload = () => editing() || unlessLeaving(() => location.reload());

async function refreshIfStale() {
  if (document.hidden || !(page.savedAt || page.card)) return;
  try {
    const { headers, ok } = await fetch(location.href, { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(10_000) });
    if (!headers.has("X-FieldQA")) return;
    const stale = page.savedAt || !ok || headers.get("X-FieldQA-Revision") !== page.revision;
    if (stale) reload();
  } catch {
    // Still no signal.
  }
}

function showAge() {
  const banner = document.getElementById("offline");
  banner.textContent = fill(page.revision ? banner.dataset.revision : banner.dataset.plain, { age: age(page.savedAt), number: page.revision });
  banner.hidden = false;
}

async function startOutbox() {
  const outbox = await import("./outbox.js");
  const badge = document.getElementById("outbox");
  async function showBadge(news = {}) {
    const items = await outbox.waiting();
    const refused = items.some((item) => item.refused);
    badge.hidden = !items.length;
    badge.classList.toggle("refused", refused);
    if (items.length) badge.textContent = fill(badge.dataset[refused ? "refused" : "waiting"], { count: items.length, age: age(items[0].madeAt) });
    // The record on this page has just received its last photo.
    if (news.done && news.page === location.pathname && document.querySelector(".missing")) reload();
  }
  outbox.subscribe(showBadge);
  if (page.card && !page.savedAt) await outbox.adoptCode(page.zone, page.card);
  const work = () => showBadge().then(outbox.send);
  addEventListener("online", work);
  document.addEventListener("visibilitychange", work);
  setInterval(work, 10_000);
  work();
}

async function startWorker() {
  await navigator.serviceWorker.register("/sw.js");
  const { active } = await navigator.serviceWorker.ready;
  if (!page.savedAt) active.postMessage({ keep: JSON.parse(page.keep), stamp: page.stamp });
}

if (page.savedAt) {
  showAge();
  setInterval(showAge, 30_000);
}
setInterval(refreshIfStale, page.savedAt ? 5000 : 60_000);
addEventListener("online", refreshIfStale);
addEventListener("pageshow", (event) => event.persisted && refreshIfStale());
document.addEventListener("visibilitychange", refreshIfStale);

startOutbox().catch(console.warn);
// Browsers allow a service worker only over HTTPS and on localhost.
if ("serviceWorker" in navigator) startWorker().catch(console.warn);
