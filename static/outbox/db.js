// The phone's own store: forms being filled in (`drafts`), records that wait (`items`), and their `photos` by SHA-256.
// Pages of an older release may still be cached, so this layout only ever gains fields. For that reason the `copies` of
// what was sent and the `notes` for the user are shelves in `drafts`, where such pages leave their photos alone.

import { within } from "../common/deadline.js";

const STORES = ["drafts", "items", "photos"];
export const SHELVES = { copies: "sent:", notes: "told:" };
const PATIENCE_S = 5;
const LOADING_MS = 1500;
const FINAL = ["QuotaExceededError", "ConstraintError", "TimeoutError"];

const live = new Set();
let opening, showing, shown, loading;

function abort(transaction) {
  try {
    transaction.abort();
  } catch {
    // It has ended already.
  }
}

function close() {
  opening?.then((connection) => connection.close(), console.warn);
  opening = undefined;
}

function pause() {
  showing ??= new Promise((resolve) => (shown = resolve));
}

function goOn() {
  showing = undefined;
  shown?.();
}

// WebKit freezes a page that is left. A transaction that is frozen with it blocks every later page.
addEventListener("pagehide", () => {
  clearTimeout(loading);
  pause();
  live.forEach(abort);
  close();
});
addEventListener("pageshow", goOn);

// A page that is left before it has loaded gets no `pagehide`. So the first transactions wait for that, but not for long.
if (document.readyState !== "complete") {
  pause();
  loading = setTimeout(goOn, LOADING_MS);
}

function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("fieldqa");
    request.onupgradeneeded = () => {
      live.add(request.transaction);
      for (const name of STORES) request.result.createObjectStore(name, { keyPath: "id" });
    };
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      request.result.onversionchange = close;
      resolve(request.result);
    };
  });
}

async function attempt(mode, work, signal) {
  const connection = await (opening ??= open());
  if (showing || signal.aborted) throw new DOMException("Too late", "AbortError");
  const transaction = connection.transaction(STORES, mode, { durability: "strict" });
  const stores = Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)]));
  const ended = new Promise((resolve) => {
    transaction.oncomplete = () => resolve(null);
    transaction.onabort = () => resolve(transaction.error ?? new DOMException("Aborted", "AbortError"));
  });
  signal.addEventListener("abort", () => abort(transaction));
  live.add(transaction);
  try {
    const request = work(stores);
    const error = await ended;
    if (error) throw error;
    return request?.result;
  } finally {
    live.delete(transaction);
    abort(transaction);
  }
}

// Resolves only when the transaction has committed. `work` gets the stores and may return a request, for its result.
export async function transact(mode, work, { bytes = 0, mayRetry = true } = {}) {
  await showing;
  try {
    return await within(PATIENCE_S + bytes / 5e6, (signal) => attempt(mode, work, signal));
  } catch (error) {
    // Browsers close the connection of a page that slept.
    close();
    if (!mayRetry || FINAL.includes(error.name)) throw error;
    return transact(mode, work, { bytes, mayRetry: false });
  }
}

export function all(name) {
  const shelf = SHELVES[name];
  if (shelf) return transact("readonly", ({ drafts }) => drafts.getAll(IDBKeyRange.bound(shelf, `${shelf}~`)));
  if (name === "drafts") return transact("readonly", ({ drafts }) => drafts.getAll(IDBKeyRange.upperBound(SHELVES.copies)));
  return transact("readonly", (stores) => stores[name].getAll());
}

function place(stores, name, id) {
  if (name in SHELVES) return [stores.drafts, SHELVES[name] + id];
  return [stores[name], id];
}

export const get = (name, id) =>
  transact("readonly", (stores) => {
    const [store, key] = place(stores, name, id);
    return store.get(key);
  });

// Within a transaction: deletes the photos that nothing holds.
export function sweep({ drafts, items, photos }) {
  const holders = [drafts.getAll(), items.getAll()];
  photos.getAllKeys().onsuccess = ({ target }) => {
    const held = new Set(holders.flatMap((request) => request.result).flatMap((holder) => holder.photos));
    for (const sha256 of target.result) if (!held.has(sha256)) photos.delete(sha256);
  };
}

export const remove = (name, id) =>
  transact("readwrite", (stores) => {
    const [store, key] = place(stores, name, id);
    store.delete(key);
    sweep(stores);
  });

// Changes an item unless it has left in the meantime. `changes` may be a function of the item as it is now.
export const change = (id, changes) =>
  transact("readwrite", ({ items }) => {
    items.get(id).onsuccess = ({ target: { result: item } }) => {
      if (!item) return;
      const changed = typeof changes === "function" ? changes(item) : changes;
      items.put({ ...item, ...changed });
    };
  });
