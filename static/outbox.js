// Sends what waits on this phone: each record, then its photos one at a time. Nothing leaves without the server's receipt.

import * as db from "./db.js";
import { leave } from "./leaving.js";
import { inTurn } from "./platform.js";

const channel = new BroadcastChannel("outbox");
const listeners = new Set();
const REFUSALS = [403, 404, 409, 413, 422];

export function subscribe(listener) {
  listeners.add(listener);
  channel.addEventListener("message", ({ data }) => listener(data));
}

// Tells this tab and the others.
export function announce(news = {}) {
  channel.postMessage(news);
  for (const listener of listeners) listener(news);
}

export const waiting = async () => (await db.all("items")).sort((a, b) => a.order - b.order);

// Only FieldQA's own JSON counts as an answer: a Wi-Fi portal replies 200 to anything.
async function ask(url, options = {}, seconds = 30) {
  const headers = { Accept: "application/json", ...options.headers };
  const response = await fetch(url, { ...options, headers, cache: "no-store", signal: AbortSignal.timeout(1000 * seconds) });
  if (!response.headers.has("X-FieldQA")) throw new Error("Not FieldQA");
  return { status: response.status, ...(await response.json()) };
}

export const session = () => ask("/session", {}, 15);

export function fieldsOf(item) {
  const clocks = [["recorded_at", item.madeAt], ...(item.imported ? [] : [["sent_at", new Date().toISOString()]])];
  const photos = item.photos.map((sha256, index) => [`photos.${index}`, sha256]);
  return [...item.fields, ...photos, ...clocks, ["record_id", item.id], ["action", "save"]];
}

function headersFor(item, { csrf }) {
  const relay = item.imported ? { "X-FieldQA-Author": item.imported.owner || "installer" } : {};
  return { "X-CSRFToken": csrf, "X-FieldQA-Owner": item.owner || "installer", ...relay };
}

// Returns whether the answer is the receipt. Otherwise the item keeps the reason, and a refusal stops its retries.
async function received(item, answer, receipt) {
  if (answer.status < 300 && answer.receipt === receipt) return true;
  await db.change(item.id, { reason: answer.error?.message, refused: REFUSALS.includes(answer.status) && answer.status });
  announce({ id: item.id, refused: REFUSALS.includes(answer.status) && answer.status });
  return false;
}

async function sendRecord(item, who) {
  const answer = await ask(item.url, { method: "POST", headers: headersFor(item, who), body: new URLSearchParams(fieldsOf(item)) });
  if (!(await received(item, answer, item.id))) return;
  Object.assign(item, { page: answer.page, owed: answer.photos, reason: "" });
  await db.change(item.id, { page: item.page, owed: item.owed, reason: "" });
  announce({ id: item.id, page: item.page });
}

async function sendPhotos(item, who) {
  for (const [sha256, url] of Object.entries(item.owed)) {
    const photo = await db.get("photos", sha256);
    if (!photo && !(await db.get("items", item.id))) return; // Another tab has sent it.
    const answer = await ask(url, { method: "PUT", headers: headersFor(item, who), body: photo?.bytes }, 600);
    if (!(await received(item, answer, sha256))) continue;
    delete item.owed[sha256];
    await db.change(item.id, { owed: item.owed });
    announce();
  }
  if (Object.keys(item.owed).length) return;
  await db.remove("items", item.id);
  announce({ id: item.id, page: item.page, done: true });
}

// One tab sends at a time. Were two to send the same record anyway, the server would keep one.
export const send = () =>
  inTurn("outbox", async () => {
    const items = (await waiting()).filter((item) => !item.refused);
    if (!items.length) return;
    try {
      const who = await session();
      const mine = items.filter((item) => !item.owner || item.owner === who.user);
      if (mine.length < items.length) announce({ needsSignIn: true });
      for (const item of mine) if (!item.owed) await sendRecord(item, who);
      for (const item of mine) if (item.owed) await sendPhotos(item, who);
    } catch {
      announce({ unreachable: true });
    }
  });

// A record that was refused because its QR code was replaced can go with the zone's new code.
export async function adoptCode(zone, code) {
  const recoded = (url) => url.replace(/^\/q\/[^/]+/, `/q/${code}`).replace(/([?&]code=)[^&]+/, `$1${code}`);
  for (const item of await waiting()) {
    if (item.zone !== zone || recoded(item.url) === item.url) continue;
    const owed = item.owed && Object.fromEntries(Object.entries(item.owed).map(([sha256, url]) => [sha256, recoded(url)]));
    await db.change(item.id, { url: recoded(item.url), owed, refused: false, reason: "" });
  }
}

// Sends an item as a plain form, so that the server shows it with each fault beside its field.
export async function mend(item) {
  leave();
  const who = await session().catch(() => null);
  if (!who) return announce({ cannotMend: true });
  const form = Object.assign(document.createElement("form"), { method: "post", hidden: true });
  form.setAttribute("action", item.url);
  const extra = [["csrf_token", who.csrf], ["mending", "yes"]];
  for (const [name, value] of [...fieldsOf(item), ...extra]) {
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  }
  document.body.append(form);
  HTMLFormElement.prototype.submit.call(form);
}
