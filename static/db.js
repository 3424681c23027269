// The phone's own store: forms being filled in (`drafts`), records that wait (`items`), and their `photos` by SHA-256.
// Pages of an older release may still be cached, so this layout only ever gains fields.

const STORES = ["drafts", "items", "photos"];
let opening;

function open() {
  return (opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("fieldqa");
    request.onupgradeneeded = () => STORES.forEach((name) => request.result.createObjectStore(name, { keyPath: "id" }));
    request.onerror = () => reject(request.error);
    request.onsuccess = () => resolve(request.result);
  }));
}

// Resolves only when the transaction has committed. `work` gets the stores and may return a request, for its result.
export async function transact(mode, work, mayRetry = true) {
  try {
    const transaction = (await open()).transaction(STORES, mode, { durability: "strict" });
    return await new Promise((resolve, reject) => {
      let request;
      transaction.oncomplete = () => resolve(request?.result);
      transaction.onabort = () => reject(transaction.error ?? new DOMException("Aborted", "AbortError"));
      try {
        request = work(Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)])));
      } catch (error) {
        reject(error);
        transaction.abort();
      }
    });
  } catch (error) {
    // Browsers close the connection of a page that slept.
    opening = undefined;
    if (mayRetry && !["QuotaExceededError", "ConstraintError"].includes(error.name)) return transact(mode, work, false);
    throw error;
  }
}

export const all = (name) => transact("readonly", (stores) => stores[name].getAll());
export const get = (name, id) => transact("readonly", (stores) => stores[name].get(id));

// Deletes a draft or an item, with the photos that nothing else holds.
export const remove = (name, id) =>
  transact("readwrite", (stores) => {
    const gone = stores[name].get(id);
    stores[name].delete(id);
    const drafts = stores.drafts.getAll();
    stores.items.getAll().onsuccess = ({ target }) => {
      const held = new Set([...drafts.result, ...target.result].flatMap((holder) => holder.photos));
      for (const sha256 of gone.result?.photos ?? []) if (!held.has(sha256)) stores.photos.delete(sha256);
    };
  });

// Changes an item unless it has left in the meantime.
export const change = (id, changes) =>
  transact("readwrite", ({ items }) => {
    items.get(id).onsuccess = ({ target }) => target.result && items.put({ ...target.result, ...changes });
  });
