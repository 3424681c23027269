// Ids, hashes and locks, which browsers provide only over HTTPS, with stand-ins for plain HTTP.

const hex = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");

export function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = 0x40 | (bytes[6] & 0x0f);
  bytes[8] = 0x80 | (bytes[8] & 0x3f);
  return hex(bytes).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export async function sha256(buffer) {
  const digest = crypto.subtle ? await crypto.subtle.digest("SHA-256", buffer) : (await import("./sha256.js")).digest(buffer);
  return hex(new Uint8Array(digest));
}

let queue = Promise.resolve();

// One piece of work at a time: across tabs where the browser has locks, and otherwise within this one.
export const inTurn = (name, work) => navigator.locks?.request(name, work) ?? (queue = queue.then(work, work));

const held = new Set();
const tabs = navigator.locks ? null : new BroadcastChannel("claims");
tabs?.addEventListener("message", ({ data }) => held.has(data.wanted) && tabs.postMessage({ taken: data.wanted }));

// Whether this tab now holds `name`, which it does until it closes. The wait lets a page that is being reloaded let go.
export const claim = (name) =>
  new Promise((resolve) => {
    if (navigator.locks) {
      const hold = () => resolve(true) ?? new Promise(() => {});
      return navigator.locks.request(name, { signal: AbortSignal.timeout(700) }, hold).catch(() => resolve(false));
    }
    const timer = setTimeout(() => resolve(Boolean(held.add(name))), 300);
    tabs.addEventListener("message", ({ data }) => data.taken === name && (clearTimeout(timer), resolve(false)));
    tabs.postMessage({ wanted: name });
  });
