// The phone as a second copy. It keeps what it has sent, and queues it again if a restored server lacks it.
// Each receipt has a mark, which names the server's history at that moment. A server that knows the mark has the record.

import * as db from "./db.js";
import { recall, remember } from "../common/memo.js";
import * as post from "./post.js";

const KEPT_MS = 30 * 86_400_000;
const MOST_PHOTO_BYTES = 200e6;
const USUAL_PHOTO_BYTES = 1e6;
const AT_ONCE = 1000;
// Puts what is sent again before all that waits, in the order in which it first arrived.
const EARLIER = 1e12;

export async function any() {
  const { copies } = db.SHELVES;
  return (await db.transact("readonly", ({ drafts }) => drafts.getKey(IDBKeyRange.bound(copies, `${copies}~`)))) !== undefined;
}

// Runs `write` again without the copies' photos if the storage is full.
export async function withRoom(write) {
  try {
    return await write();
  } catch (error) {
    if (error.name !== "QuotaExceededError") throw error;
    await dropPhotos(await db.all("copies"));
    return write();
  }
}

async function dropPhotos(copies) {
  const holding = copies.filter((copy) => copy.photos.length);
  if (!holding.length) return;
  // On full storage nothing can be written, so the photos go first.
  await db.transact("readwrite", ({ drafts, items, photos }) => {
    const going = new Set(holding.map((copy) => copy.id));
    const others = drafts.getAll();
    items.getAll().onsuccess = ({ target }) => {
      const staying = [...others.result, ...target.result].filter((holder) => !going.has(holder.id));
      const held = new Set(staying.flatMap((holder) => holder.photos));
      for (const sha256 of holding.flatMap((copy) => copy.photos)) if (!held.has(sha256)) photos.delete(sha256);
    };
  });
  await db.transact("readwrite", ({ drafts }) => {
    for (const { id } of holding) {
      drafts.get(id).onsuccess = ({ target }) => target.result && drafts.put({ ...target.result, photos: [] });
    }
  });
}

// An item that the server has received becomes a copy. `lacking` counts its photos that this phone could not supply.
export async function keep(id, who, lacking) {
  const move = ({ drafts, items }) => {
    items.get(id).onsuccess = ({ target: { result: item } }) => {
      if (!item?.owed) return;
      items.delete(id);
      drafts.put({ id: db.SHELVES.copies + id, item, photos: item.photos, sentAt: who.now });
      if (item.again || lacking) drafts.put({ id: db.SHELVES.notes + id, item, photos: [], lacking });
    };
  };
  await withRoom(() => db.transact("readwrite", move));
}

async function askInBatches(who, items) {
  const marks = [...new Set(items.map((item) => item.mark).filter(Boolean))];
  const owners = [...new Set(items.map((item) => item.owner).filter(Boolean))];
  const unknown = await post.unknown(who, { owners, marks: marks.splice(0, AT_ONCE) });
  while (marks.length) unknown.marks.push(...(await post.unknown(who, { marks: marks.splice(0, AT_ONCE) })).marks);
  return { marks: new Set(unknown.marks), owners: new Set(unknown.owners) };
}

function queuedAgain(item) {
  const order = item.arrival - EARLIER;
  return { ...item, order, again: true, mark: undefined, page: undefined, owed: undefined, refused: false, reason: "", fault: "" };
}

function requeue(copies, unknown) {
  return db.transact("readwrite", ({ drafts, items }) => {
    for (const copy of copies.filter(({ item }) => unknown.marks.has(item.mark))) {
      drafts.delete(copy.id);
      drafts.delete(db.SHELVES.notes + copy.item.id);
      items.put(copy.item);
    }
    items.getAll().onsuccess = ({ target }) => {
      for (const item of target.result) {
        const ownerless = unknown.owners.has(item.owner);
        if (unknown.marks.has(item.mark)) items.put({ ...queuedAgain(item), ownerless });
        else if (ownerless !== Boolean(item.ownerless)) items.put({ ...item, ownerless });
      }
    };
  });
}

// By the server's clock, and only once the server has said that it has them.
async function tidy(who) {
  const copies = (await db.all("copies")).sort((a, b) => b.sentAt.localeCompare(a.sentAt));
  const expired = copies.filter((copy) => new Date(who.now) - new Date(copy.sentAt) > KEPT_MS);
  await db.transact("readwrite", (stores) => {
    for (const { id } of expired) stores.drafts.delete(id);
    db.sweep(stores);
  });
  let bytes = 0;
  const beyondTheRoom = [];
  for (const copy of copies) {
    if (copy.photos.length) bytes += copy.item.bytes ?? copy.photos.length * USUAL_PHOTO_BYTES;
    if (bytes > MOST_PHOTO_BYTES) beyondTheRoom.push(copy);
  }
  await dropPhotos(beyondTheRoom);
}

// A restore needs a restart, so this asks once in each run of the server, and hourly. Returns whether it asked.
export async function check(who) {
  if (!who.run) return false; // A server from before there were marks.
  const occasion = `${who.run} ${who.now.slice(0, 13)}`;
  if (recall("checked") === occasion) return false;
  const copies = await db.all("copies");
  const items = [...copies.map((copy) => copy.item), ...(await db.all("items"))];
  const unknown = await askInBatches(who, items);
  await withRoom(() => requeue(copies, unknown));
  await tidy(who);
  remember("checked", occasion);
  return true;
}
