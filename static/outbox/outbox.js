// Sends what waits on this phone: each record, then its photos one at a time. Nothing leaves without the server's receipt.
// Two tabs may send the same thing, and the server keeps one. A lock would stop them all if its holder were frozen.

import * as copies from "./copies.js";
import * as db from "./db.js";
import { leave } from "../common/leaving.js";
import * as post from "./post.js";

export { fieldsOf, session } from "./post.js";

const REFUSALS = [403, 404, 409, 413, 422];
const PAUSE_MS = 60_000;
const listeners = new Set();
// A record whose finding was lost in a restore may be taken once another phone has sent that, so each page tries once.
const triedHere = new Set();
// By id, until when a record's photos are not sent again unasked.
const paused = new Map();
let channel;

function tabs() {
  channel ??= new BroadcastChannel("outbox");
  return channel;
}

export function subscribe(listener) {
  listeners.add(listener);
  tabs().addEventListener("message", ({ data }) => listener(data));
}

// Tells this tab and the others.
export function announce(news = {}) {
  tabs().postMessage(news);
  for (const listener of listeners) listener(news);
}

export const waiting = async () => (await db.all("items")).sort((a, b) => a.order - b.order);

const mayGo = (item, who) => !item.owner || item.owner === who.user;

function isReceipt(answer, who, expected) {
  // The server may have been restored since it was asked what it has.
  if (!answer.byProxy && answer.run !== who.run) throw new post.NoSignal("The server has restarted");
  return answer.status < 300 && answer.receipt === expected;
}

// The item keeps the reason, and a refusal stops its retries.
async function keepReason(item, answer) {
  const refused = REFUSALS.includes(answer.status) && answer.status;
  const reason = answer.error?.message ?? "";
  await db.change(item.id, { refused, reason, fault: answer.byProxy ? "proxy" : (answer.fault ?? "") });
  announce({ id: item.id, refused, reason });
}

async function sendRecord(item, who) {
  const answer = await post.record(item, who);
  triedHere.add(item.id);
  if (!isReceipt(answer, who, item.id)) return keepReason(item, answer);
  const { page, mark, photos: owed, last_write: lastWrite } = answer;
  const arrival = parseInt(mark);
  await copies.withRoom(() => db.change(item.id, { page, mark, arrival, lastWrite, owed, refused: false, reason: "", fault: "" }));
  announce({ id: item.id, page });
  if (!Object.keys(owed).length) await finish({ ...item, page }, who, 0);
}

async function finish(item, who, lacking) {
  await copies.keep(item.id, who, lacking);
  announce({ id: item.id, page: item.page, done: true });
}

// A proxy that dislikes a photo may just hang up. So if the server still answers, the fault is this photo's alone.
async function offer(item, who, url, bytes, tries = 2) {
  try {
    return await post.photo(item, who, url, bytes);
  } catch {
    await post.session();
    if (tries > 1) return offer(item, who, url, bytes, tries - 1);
    return { run: who.run, fault: "cut" };
  }
}

function without(owed, sha256) {
  if (!owed) return undefined;
  return Object.fromEntries(Object.entries(owed).filter(([each]) => each !== sha256));
}

async function sendPhotos(item, who) {
  let lacking = 0;
  const faults = [];
  for (const [sha256, url] of Object.entries(item.owed)) {
    const now = await db.get("items", item.id);
    if (!now?.owed?.[sha256]) continue; // Another tab has sent it.
    const photo = await db.get("photos", sha256);
    if (!photo) {
      lacking += 1;
      continue;
    }
    const answer = await offer(item, who, url, photo.bytes);
    if (!isReceipt(answer, who, sha256)) {
      faults.push(answer);
      continue;
    }
    await copies.withRoom(() => db.change(item.id, ({ owed }) => ({ owed: without(owed, sha256), mark: answer.mark })));
    announce();
  }
  if (!faults.length) return finish(item, who, lacking);
  paused.set(item.id, performance.now() + PAUSE_MS);
  // While any photo may still go by itself, the item is not refused.
  return keepReason(item, faults.find(({ status }) => !REFUSALS.includes(status)) ?? faults[0]);
}

function recordIsDue(item) {
  if (item.mark) return false;
  if (item.refused === 404) return !triedHere.has(item.id);
  return !item.refused;
}

function photosAreDue(item) {
  return item.owed && !item.refused && (paused.get(item.id) ?? 0) <= performance.now();
}

// The session in which the server was last found to have all that was sent.
let checked;

async function records() {
  if (!(await waiting()).length && !(await copies.any())) return;
  const who = await post.session();
  if (await copies.check(who)) {
    triedHere.clear();
    paused.clear();
    announce();
  }
  checked = who;
  const due = (await waiting()).filter(recordIsDue);
  if (due.some((item) => !mayGo(item, who))) announce({ needsSignIn: true });
  for (const item of due) if (mayGo(item, who)) await sendRecord(item, who);
  sendEachPhoto();
}

async function photos() {
  const who = checked;
  for (const item of await waiting()) if (photosAreDue(item) && mayGo(item, who)) await sendPhotos(item, who);
}

// `work` runs once at a time. Asked for while it runs, it runs once more. Only a tab that is in sight sends.
function inTurn(work) {
  let running, wanted;
  async function run() {
    while (wanted && !document.hidden) {
      wanted = false;
      try {
        await work();
      } catch (error) {
        announce(error instanceof post.NoSignal ? { unreachable: true } : { storeFailed: true });
      }
    }
  }
  return () => {
    wanted = true;
    running ??= run().finally(() => (running = undefined));
    return running;
  };
}

// Records and photos take separate turns, so that no record waits behind a slow photo.
const sendEachPhoto = inTurn(photos);
export const send = inTurn(records);

export function sendNow() {
  paused.clear();
  triedHere.clear();
  return send();
}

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
  const mender = await post.session().catch(() => null);
  if (!mender) return announce({ cannotMend: true });
  const form = Object.assign(document.createElement("form"), { method: "post", hidden: true });
  form.setAttribute("action", item.url);
  for (const [name, value] of [...post.fieldsOf(item), ["csrf_token", mender.csrf], ["mending", "yes"]]) {
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  }
  document.body.append(form);
  HTMLFormElement.prototype.submit.call(form);
}
