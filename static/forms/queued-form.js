// Saves a form into the outbox. It says "saved" only after the phone's store has committed the write.

import * as checking from "./checking.js";
import * as db from "../outbox/db.js";
import { sendDirectly } from "./direct.js";
import * as drafts from "./drafts.js";
import { Entry } from "./entry.js";
import { unlessLeaving } from "../common/leaving.js";
import * as outbox from "../outbox/outbox.js";
import * as outcome from "./outcome.js";
import * as photos from "./photos.js";
import { prepare } from "./shrink.js";
import { renewToken } from "./token.js";

const { panel } = outcome;
const go = (address) => unlessLeaving(() => location.assign(address));
// How long a record that has arrived waits for its photos. Slower ones go on from the next page.
const PHOTOS_MS = 4000;

let entry, form, faultNote;
let begun = false;
let saving = false;

async function keepDraft() {
  begun = true;
  if (saving) return;
  try {
    await entry.keepDraft();
    panel("unkept").hidden = true;
  } catch {
    panel("unkept").hidden = form.hidden;
  }
}

async function takePhoto(file) {
  begun = true;
  const { photo, fault } = await prepare(file, document.getElementById("full-size")?.checked);
  if (fault) return photos.complain(fault);
  entry.addPhoto(photo);
  keepDraft();
  return photo.id;
}

async function startOver() {
  await db.remove("drafts", entry.id);
  location.replace(location.pathname + location.search);
}

async function comeBack() {
  const draft = await entry.comeBack(() => begun);
  if (!draft) return;
  const revised = drafts.restore(form, draft);
  panel("restored").querySelector("[data-revised]").hidden = !revised;
  panel("restored").hidden = false;
}

async function openForMending() {
  const item = await db.get("items", entry.id);
  if (item.owed) go(item.page);
  else unlessLeaving(() => outbox.mend(item));
}

function follow({ id, page, done, refused, reason, unreachable, needsSignIn }) {
  const signedIn = Boolean(document.documentElement.dataset.user);
  outcome.delayed({ unreachable, needsSignIn: needsSignIn && signedIn });
  if (id !== entry.id) return;
  outcome.delayed({ reason });
  if (page) outcome.received();
  if (done) go(page);
  else if (page) setTimeout(go, PHOTOS_MS, page);
  else if (refused === 422) openForMending().catch(console.warn);
  else if (refused) go("/phone");
}

function arrived(page) {
  outcome.waiting(form);
  outcome.received();
  go(page);
}

async function directly() {
  const page = await sendDirectly(entry);
  if (page) arrived(page);
  return Boolean(page);
}

async function intoTheOutbox() {
  let page;
  try {
    page = await entry.enqueue();
  } catch (error) {
    if (error.name !== "QuotaExceededError") return directly();
    outcome.notSaved("full");
    return false;
  }
  outcome.waiting(form);
  if (page) arrived(page);
  navigator.storage?.persist?.();
  outbox.subscribe(follow);
  outbox.announce();
  outbox.send();
  return true;
}

// `way` returns whether the record is now safe, and has said why if it is not.
async function save(way) {
  if (saving || !checking.passes(form, faultNote)) return;
  begun = saving = true;
  outcome.busy(form, true);
  try {
    saving = (await photos.ready()) && (await way());
  } catch (error) {
    saving = false;
    outcome.notSaved("refused", { reason: error.message });
  }
  outcome.busy(form, false);
}

// Other buttons have the server redraw the form. Without signal it must stay on the screen.
async function askServer(button) {
  await keepDraft();
  try {
    await renewToken(form);
  } catch {
    form.querySelector("[data-unreachable]").hidden = false;
    return;
  }
  // Photos that the store could not keep would not be there on the next page.
  if (!panel("unkept").hidden) photos.attach(form);
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: button.name, value: button.value }));
  if (button.hasAttribute("formaction")) form.setAttribute("action", button.getAttribute("formaction"));
  HTMLFormElement.prototype.submit.call(form);
}

function submitted(event) {
  event.preventDefault();
  if (event.submitter && event.submitter.value !== "save") askServer(event.submitter);
  else save(intoTheOutbox);
}

export async function start(given) {
  form = given;
  faultNote = panel("fault");
  entry = new Entry(form);
  photos.onPick(takePhoto);
  form.addEventListener("input", keepDraft);
  form.addEventListener("submit", submitted);
  panel("restored").querySelector("button").addEventListener("click", startOver);
  panel("failed").querySelector("button").addEventListener("click", () => save(directly));
  form.dataset.started = "";
  try {
    await comeBack();
  } catch {
    panel("unkept").hidden = form.hidden;
  }
  form.dataset.ready = "";
}
