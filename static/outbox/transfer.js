// Unsent items as a file, for a phone that cannot send them itself.

import * as db from "./db.js";
import * as outbox from "./outbox.js";

const FORMAT = "fieldqa-outbox-1";

// A file may come from anyone, so it can only name the forms of field records. A form's route is like /q/<token>/test.
const isOneOf = (forms, url) => forms.some((form) => new RegExp(`^${form.replace(/<\w+>/g, "[\\w-]+")}$`).test(url));

const encode = (bytes) =>
  new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1]);
    reader.readAsDataURL(new Blob([bytes]));
  });

export async function exported() {
  const items = await outbox.waiting();
  const photos = {};
  for (const sha256 of items.flatMap((item) => item.photos)) {
    const photo = await db.get("photos", sha256);
    if (photo) photos[sha256] = await encode(photo.bytes);
  }
  return new Blob([JSON.stringify({ format: FORMAT, items, photos })], { type: "application/json" });
}

// The zone's code may have been replaced. A member of the project gets the current one.
async function currentAddress({ url, zone }) {
  const card = url.startsWith("/q/") ? await fetch(`/zones/${encodeURIComponent(zone)}/card`).catch(() => null) : null;
  const path = card?.ok ? new URL(card.url).pathname : "";
  return path.startsWith("/q/") ? url.replace(/^\/q\/[^/]+/, path) : url;
}

// Returns how many items the file had. Throws if it is not an outbox.
export async function imported(file, { user, userName }, forms) {
  const { format, items, photos } = JSON.parse(await file.text());
  if (format !== FORMAT || !items.every((item) => isOneOf(forms, item.url) && Array.isArray(item.fields))) throw new TypeError("Not an outbox");
  let order = (await outbox.waiting()).at(-1)?.order ?? 0;
  const taken = [];
  for (const { id, kind, zone, title, fields, madeAt, photos: named, ...item } of items) {
    const from = item.imported ?? { owner: item.owner, ownerName: item.ownerName };
    const url = await currentAddress({ url: item.url, zone });
    taken.push({ id, url, kind, zone, title, fields, madeAt, photos: [...named], order: ++order, owner: user, ownerName: userName, imported: from });
  }
  const decoded = Object.entries(photos).map(([id, text]) => ({ id, bytes: Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer }));
  await db.transact("readwrite", (stores) => {
    for (const photo of decoded) stores.photos.put(photo);
    for (const item of taken) stores.items.put(item);
  });
  return taken.length;
}
