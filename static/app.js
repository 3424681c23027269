// On every page: the service worker, the badge of what waits, and the age of an offline copy.

import { within } from "./deadline.js";
import { unlessLeaving } from "./leaving.js";
import { supported } from "./supported.js";
import { age, fill } from "./words.js";

const page = document.documentElement.dataset;
const editing = () => document.querySelector("form[data-outbox], form[method=post] textarea");

// A page with a form is never reloaded under someone's hands.
const reload = () => editing() || unlessLeaving(() => location.reload());

let asking = false;

async function isStale(signal) {
  // An offline copy makes way only for a page that arrives whole.
  const method = page.savedAt ? "GET" : "HEAD";
  const response = await fetch(location.href, { method, signal, cache: "no-store", headers: { "X-FieldQA-Background": "1" } });
  const { headers, ok, status } = response;
  if (!headers.has("X-FieldQA") || status === 429 || status >= 500) return false;
  if (page.savedAt) return (await response.text()).includes("</html>");
  return !ok || headers.get("X-FieldQA-Revision") !== page.revision;
}

async function refreshIfStale() {
  if (document.hidden || asking || !(page.savedAt || page.card) || editing()) return;
  // What stands in for a page that needs signal may be the answer to a form, which a reload would send again.
  if ("posted" in page) return;
  asking = true;
  try {
    if (await within(10, isStale)) reload();
  } catch {
    // Still no signal.
  }
  asking = false;
}

function showAge() {
  const banner = document.getElementById("offline");
  banner.textContent = fill(page.revision ? banner.dataset.revision : banner.dataset.plain, { age: age(page.savedAt), number: page.revision });
  banner.hidden = false;
}

async function startWorker() {
  const { serviceWorker } = navigator;
  const keep = ({ active }) => page.savedAt || active.postMessage({ keep: JSON.parse(page.keep), stamp: page.stamp });
  // The worker of an older release may not know how to keep this page.
  serviceWorker.addEventListener("controllerchange", () => serviceWorker.ready.then(keep));
  serviceWorker.register("/sw.js").catch(console.warn);
  keep(await serviceWorker.ready);
}

if (page.savedAt) {
  showAge();
  setInterval(showAge, 30_000);
}
setInterval(refreshIfStale, page.savedAt ? 5000 : 60_000);
addEventListener("online", refreshIfStale);
addEventListener("pageshow", (event) => event.persisted && refreshIfStale());
document.addEventListener("visibilitychange", refreshIfStale);

if (supported) import("./badge.js").then((badge) => badge.start(reload)).catch(console.warn);
// Browsers allow a service worker only over HTTPS and on localhost.
if (supported && "serviceWorker" in navigator) startWorker().catch(console.warn);
