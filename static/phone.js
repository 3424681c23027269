// The page "On this phone": what waits to be sent, and the zones that work without signal.

import * as db from "./db.js";
import * as outbox from "./outbox.js";
import { newId } from "./platform.js";
import { exported, imported } from "./transfer.js";
import { age, fill } from "./words.js";

const page = document.documentElement.dataset;
const $ = (id) => document.getElementById(id);
const row = (id) => $(id).content.firstElementChild.cloneNode(true);
let signedIn = page.user;

function itemRow(item) {
  const line = row("item-row");
  const words = $("items").dataset;
  const owed = Object.keys(item.owed ?? {}).length;
  const others = item.owner && item.owner !== signedIn;
  line.querySelector("strong").textContent = item.title;
  line.querySelector("small").textContent = fill(owed ? words.photos : words.waiting, { age: age(item.madeAt), count: owed });
  line.querySelector(".note").textContent = others ? fill(words.owner, { name: item.ownerName }) : (item.reason ?? "");
  const buttons = {
    mend: [item.refused === 422 && !item.owed, () => outbox.mend(item)],
    retry: [item.refused, () => db.change(item.id, { refused: false }).then(outbox.send)],
    // Under a new id, where the server has other content under this one.
    copy: [item.refused === 409, () => db.transact("readwrite", ({ items }) => items.delete(item.id) && items.add({ ...item, id: newId(), refused: false })).then(outbox.send)],
    discard: [item.refused, () => confirm(words.confirm) && db.remove("drafts", item.id).then(() => db.remove("items", item.id)).then(() => outbox.announce())],
  };
  for (const [name, [offered, act]] of Object.entries(buttons)) {
    Object.assign(line.querySelector(`[data-${name}]`), { hidden: !offered || others, onclick: act });
  }
  return line;
}

async function showItems(news = {}) {
  const items = await outbox.waiting();
  $("items").replaceChildren(...items.map(itemRow));
  $("nothing").hidden = items.length > 0;
  $("with-items").hidden = !items.length;
  $("sign-in").hidden = !items.some((item) => item.owner && item.owner !== signedIn);
  if (news.unreachable) $("message").textContent = $("message").dataset.unreachable;
  if (news.cannotMend) $("message").textContent = $("message").dataset.cannotMend;
  if (!items.length && news.done) $("message").textContent = "";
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
  const words = $("message").dataset;
  try {
    $("message").textContent = fill(words.imported, { count: await imported(target.files[0], page) });
  } catch (error) {
    $("message").textContent = error.name === "QuotaExceededError" ? words.full : words.notOutbox;
  }
  target.value = "";
  outbox.announce();
  outbox.send();
}

$("insecure").hidden = isSecureContext;
$("needs-server").hidden = !("instead" in page);
$("send").addEventListener("click", () => outbox.send());
$("export").addEventListener("click", download);
$("import")?.addEventListener("change", upload);
outbox.subscribe(showItems);
outbox.session().then(({ user }) => (signedIn = user), () => {}).then(() => showItems());
showItems();
if ("caches" in window) showSaved();
else $("saved").closest("section").hidden = true;
