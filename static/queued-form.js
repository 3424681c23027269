// Saves a form into the outbox. It says "saved" only after the phone's store has committed the write.

import * as db from "./db.js";
import * as drafts from "./drafts.js";
import { unlessLeaving } from "./leaving.js";
import * as outbox from "./outbox.js";
import * as photos from "./photos.js";
import { claim, newId } from "./platform.js";
import { prepare } from "./shrink.js";
import { renewToken } from "./token.js";

const page = document.documentElement.dataset;
const panel = (name) => document.getElementById(`form-${name}`);
const go = (address) => unlessLeaving(() => location.assign(address));

export async function start(form) {
  const url = form.getAttribute("action");
  // A form that the server sent back belongs to one record, and is never offered as the start of another.
  const key = "posted" in form.dataset ? form.elements.record_id.value : `${page.user} ${url}${location.search}`;
  // A cached page has the id of the day it was cached, so a new form takes a new one.
  const record = { id: "posted" in form.dataset ? form.elements.record_id.value : newId(), key };
  const unstored = new Map();
  let mending, saving, direct;

  function failed(error) {
    panel("failed").hidden = false;
    panel("failed").querySelector("p").textContent = panel("failed").dataset[error.name === "QuotaExceededError" ? "full" : "broken"];
    panel("failed").scrollIntoView();
  }

  // Writes `value` to a store together with any photos that are not stored yet.
  async function store(name, value, method = "put") {
    const batch = [...unstored.values()].filter((photo) => photos.chosen.has(photo.id));
    await db.transact("readwrite", (stores) => {
      for (const photo of batch) stores.photos.put(photo);
      if (name === "items") stores.drafts.delete(value.id);
      stores[name][method]({ ...value, photos: [...photos.chosen.keys()] });
    });
    for (const photo of batch) unstored.delete(photo.id);
    panel("failed").hidden = true;
  }

  const keepDraft = () => saving || store("drafts", { ...record, fields: drafts.fieldsOf(form), loose: drafts.unnamed(form) }).catch(failed);

  const picked = photos.onPick(async (file) => {
    const { photo, fault } = await prepare(file, document.getElementById("full-size")?.checked);
    if (fault) return photos.complain(fault);
    unstored.set(photo.id, photo);
    photos.show(photo.id, new Blob([photo.bytes], { type: photo.type }));
    await keepDraft();
  });

  async function comeBack() {
    const earlier = "posted" in form.dataset ? await db.get("drafts", record.id) : await drafts.unclaimed(key);
    if (!earlier || "posted" in form.dataset) claim(record.id);
    mending = await db.get("items", earlier?.id ?? record.id);
    if (earlier) Object.assign(record, { id: earlier.id, key: earlier.key });
    form.elements.record_id.value = record.id;
    for (const sha256 of (earlier ?? mending)?.photos ?? []) {
      const photo = await db.get("photos", sha256);
      if (photo) photos.show(sha256, new Blob([photo.bytes], { type: photo.type }));
    }
    if (!earlier || "posted" in form.dataset) return;
    panel("restored").querySelector("[data-revised]").hidden = !drafts.restore(form, earlier);
    panel("restored").hidden = false;
    panel("restored").querySelector("button").addEventListener("click", async () => {
      await db.remove("drafts", record.id);
      location.replace(location.pathname + location.search);
    });
  }

  async function enqueue() {
    await picked();
    const fields = drafts.fieldsOf(form);
    const { kind, zone, title } = form.dataset;
    const place = fields.find(([name]) => name === "location")?.[1];
    const item = { id: record.id, url, kind, zone, title: place ? `${title} · ${place}` : title, fields, owner: page.user, ownerName: page.userName };
    const last = (await outbox.waiting()).at(-1)?.order ?? 0;
    const when = mending ? { madeAt: mending.madeAt, order: mending.order, imported: mending.imported } : { madeAt: new Date().toISOString(), order: last + 1 };
    // What is mended stays its maker's, whoever is signed in now.
    if (mending) Object.assign(item, { owner: mending.owner, ownerName: mending.ownerName });
    try {
      await store("items", { ...item, ...when }, mending?.refused ? "put" : "add");
    } catch (error) {
      if (error.name !== "ConstraintError") throw error;
      // Another tab has saved this form. If it is the same, that is this record; if not, both are kept.
      if (JSON.stringify((await db.get("items", item.id))?.fields) === JSON.stringify(fields)) return;
      record.id = newId();
      await store("items", { ...item, ...when, id: record.id }, "add");
    }
  }

  function follow({ id, page: address, done, refused, unreachable, needsSignIn }) {
    if (unreachable) panel("saved").querySelector("[data-insecure]").hidden = isSecureContext;
    if (unreachable) panel("saved").querySelector("[data-no-signal]").hidden = false;
    if (needsSignIn && page.user) panel("saved").querySelector("[data-sign-in]").hidden = false;
    if (id !== record.id) return;
    if (done) go(address);
    // The record has arrived. Slow photos go on from the next page.
    else if (address) setTimeout(go, 4000, address);
    else if (refused === 422) db.get("items", id).then((item) => (item.owed ? go(item.page) : unlessLeaving(() => outbox.mend(item))));
    else if (refused) go("/phone");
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
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: button.name, value: button.value }));
    if (button.hasAttribute("formaction")) form.setAttribute("action", button.getAttribute("formaction"));
    HTMLFormElement.prototype.submit.call(form);
  }

  form.addEventListener("input", keepDraft);
  form.addEventListener("submit", async (event) => {
    if (direct) return photos.attach(form);
    event.preventDefault();
    if (event.submitter && event.submitter.value !== "save") return askServer(event.submitter);
    // What the server would refuse for being empty is caught here, while the person is still on the spot.
    if (saving || !form.reportValidity()) return;
    saving = true;
    try {
      await enqueue();
    } catch (error) {
      saving = false;
      return failed(error);
    }
    for (const part of [form, panel("restored"), ...document.querySelectorAll(".summary, #advice.notice")]) part.hidden = true;
    panel("saved").hidden = false;
    panel("saved").focus();
    navigator.storage?.persist?.();
    outbox.subscribe(follow);
    outbox.announce();
    outbox.send();
  });
  panel("failed").querySelector("button").addEventListener("click", async () => {
    // With no signal this throws, and the form stays as it is.
    await renewToken(form);
    direct = true;
    form.requestSubmit(form.querySelector("[value=save]"));
  });
  await comeBack().catch(failed);
  form.dataset.ready = "";
}
