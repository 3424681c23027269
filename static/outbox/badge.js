// The bar on every page that says what waits on this phone, and the rounds that send it.

import * as db from "./db.js";
import * as outbox from "./outbox.js";
import { age, fill, isOld } from "../common/words.js";

const page = document.documentElement.dataset;
const badge = document.getElementById("outbox");
const ROUND_MS = 10_000;
// With nothing to send, a round only asks whether the server has been restored.
const IDLE_ROUNDS = 30;

function sentence(items, notes) {
  if (items.some((item) => item.refused || item.ownerless)) return "refused";
  if (items.some(isOld)) return "old";
  if (items.length) return "waiting";
  return notes.some((note) => note.lacking) ? "lacking" : "again";
}

// Returns how many items wait.
async function show() {
  const items = await outbox.waiting();
  const notes = await db.all("notes");
  const which = sentence(items, notes);
  const oldest = items.map((item) => item.madeAt).sort()[0] ?? Date.now();
  badge.textContent = fill(badge.dataset[which], { count: items.length || notes.length, age: age(oldest) });
  badge.classList.toggle("refused", ["refused", "lacking"].includes(which));
  badge.hidden = !items.length && !notes.length;
  return items.length;
}

async function round(send, { idle = false } = {}) {
  if (document.hidden) return;
  const waiting = await show().catch(console.warn);
  if (waiting || !idle) send();
}

export async function start(follow) {
  outbox.subscribe((news) => {
    if (!document.hidden) show().catch(console.warn);
    // The record on this page has just received its last photo.
    if (news.done && news.page === location.pathname && document.querySelector(".missing")) follow.reload();
    else if (news.page) follow.check();
  });
  if (page.card && !page.savedAt) await outbox.adoptCode(page.zone, page.card).catch(console.warn);
  let rounds = 0;
  setInterval(() => round(outbox.send, { idle: ++rounds % IDLE_ROUNDS !== 0 }), ROUND_MS);
  addEventListener("online", () => round(outbox.sendNow));
  addEventListener("pageshow", ({ persisted }) => persisted && round(outbox.send));
  document.addEventListener("visibilitychange", () => round(outbox.send));
  round(outbox.send);
}
