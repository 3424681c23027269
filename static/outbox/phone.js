// The page "On this phone": what waits to be sent, and the zones that work without signal.

import * as db from "./db.js";
import * as outbox from "./outbox.js";
import { newId } from "../common/platform.js";
import { supported } from "../common/supported.js";
import { exported, imported } from "./transfer.js";
import { age, fill, isOld } from "../common/words.js";

const page = document.documentElement.dataset;
const $ = (id) => document.getElementById(id);
const row = (id) => $(id).content.firstElementChild.cloneNode(true);
const words = $("items").dataset;
let signedIn = page.user;

// Under a new id, where the server has other content under this one.
const renamed = (item) =>
  db.transact("readwrite", ({ items }) => {
    items.delete(item.id);
    items.add({ ...item, id: newId(), refused: false });
  });

async function discard(item) {
  if (!confirm(item.owed ? words.confirmPhotos : words.confirm)) return;
  await db.remove("drafts", item.id);
  await db.remove("items", item.id);
}

function whyItWaits(item, others) {
  if (item.ownerless) return fill(words.ownerless, { name: item.ownerName });
  if (others) return fill(words.owner, { name: item.ownerName });
  return words[item.fault] ?? item.reason ?? "";
}

function itemRow(item) {
  const line = row("item-row");
  const owed = Object.keys(item.owed ?? {}).length;
  const others = item.owner && item.owner !== signedIn;
  const state = owed ? words.photos : item.again ? words.again : words.waiting;
  line.querySelector("strong").textContent = item.title;
  line.querySelector("small").textContent = fill(state, { age: age(item.madeAt), count: owed });
  line.querySelector(".note").textContent = whyItWaits(item, others);
  const refused = !others && item.refused;
  const buttons = {
    retry: [refused, () => db.change(item.id, { refused: false })],
    copy: [refused === 409, () => renamed(item)],
    adopt: [item.ownerless && signedIn, () => db.change(item.id, { owner: signedIn, ownerless: false, refused: false })],
    discard: [refused || item.ownerless, () => discard(item)],
  };
  for (const [name, [offered, act]] of Object.entries(buttons)) {
    const onclick = () => act().then(() => outbox.announce()).then(outbox.sendNow);
    Object.assign(line.querySelector(`[data-${name}]`), { hidden: !offered, onclick });
  }
  Object.assign(line.querySelector("[data-mend]"), { hidden: refused !== 422 || owed, onclick: () => outbox.mend(item) });
  return line;
}

function noteRow({ item, lacking }) {
  const line = row("note-row");
  line.querySelector("a").href = item.page;
  line.querySelector("strong").textContent = item.title;
  line.querySelector("small").textContent = item.again ? $("notes").dataset.again : "";
  line.querySelector(".note").textContent = lacking ? fill($("notes").dataset.lacking, { count: lacking }) : "";
  return line;
}

async function dismiss(notes) {
  await db.transact("readwrite", ({ drafts }) => notes.forEach(({ id }) => drafts.delete(id)));
  outbox.announce();
}

async function showItems(news = {}) {
  const message = $("message");
  let items, notes;
  try {
    [items, notes] = await Promise.all([outbox.waiting(), db.all("notes")]);
  } catch {
    message.textContent = message.dataset.storeFailed;
    return;
  }
  $("items").replaceChildren(...items.map(itemRow));
  $("nothing").hidden = items.length > 0;
  $("with-items").hidden = !items.length;
  $("erasable").hidden = !items.some(isOld);
  $("sign-in").hidden = !items.some((item) => item.owner && (item.ownerless ? !signedIn : item.owner !== signedIn));
  $("notes").replaceChildren(...notes.map(noteRow));
  $("notes").closest("section").hidden = !notes.length;
  $("noted").onclick = () => dismiss(notes);
  if (news.refused || (!items.length && news.done)) message.textContent = "";
  if (news.unreachable && items.some((item) => !item.refused)) message.textContent = message.dataset.unreachable;
  if (news.storeFailed) message.textContent = message.dataset.storeFailed;
  if (news.cannotMend) message.textContent = message.dataset.cannotMend;
}

async function showSaved() {
  const cache = await caches.open("pages");
  const lines = [];
  for (const request of await cache.keys()) {
    const { headers } = await cache.match(request, { ignoreVary: true });
    if (!headers.has("X-FieldQA-Title")) continue;
    const line = row("saved-row");
    const revision = headers.get("X-FieldQA-Revision");
    line.querySelector("a").href = request.url;
    line.querySelector("strong").textContent = decodeURIComponent(headers.get("X-FieldQA-Title"));
    line.querySelector("small").textContent = fill($("offline").dataset[revision ? "revision" : "plain"], { number: revision, age: age(headers.get("X-Saved-At")) });
    lines.push(line);
  }
  lines.sort((a, b) => a.textContent.localeCompare(b.textContent, undefined, { numeric: true }));
  if (lines.length) $("saved").replaceChildren(...lines);
}

async function download() {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(await exported()) });
  link.download = `fieldqa-unsent-${new Date().toISOString().slice(0, 10)}.json`;
  link.click();
}

async function upload({ target }) {
  const sentences = $("message").dataset;
  try {
    $("message").textContent = fill(sentences.imported, { count: await imported(target.files[0], page, JSON.parse(target.dataset.forms)) });
  } catch (error) {
    $("message").textContent = error.name === "QuotaExceededError" ? sentences.full : sentences.notOutbox;
  }
  target.value = "";
  outbox.announce();
  outbox.send();
}

function start() {
  $("unsupported").hidden = true;
  $("insecure").hidden = isSecureContext;
  $("send").addEventListener("click", outbox.sendNow);
  $("export").addEventListener("click", download);
  $("import")?.addEventListener("change", upload);
  outbox.subscribe(showItems);
  outbox.session().then(({ user }) => (signedIn = user), () => {}).then(() => showItems());
  addEventListener("pageshow", ({ persisted }) => persisted && showItems());
  showItems();
  if ("caches" in window) showSaved();
  else $("saved").closest("section").hidden = true;
}

$("needs-server").hidden = !("instead" in page);
$("back").addEventListener("click", () => history.back());
if (supported) start();
