// Ids, hashes and locks, which browsers provide only over HTTPS, with stand-ins for plain HTTP.

import { within } from "./deadline.js";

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

// By name, what this tab holds and how to let go of it.
const held = new Map();
let tabs;

async function claimByLock(name, signal) {
  await new Promise((granted, refused) => {
    const hold = () => new Promise((letGo) => granted(held.set(name, letGo)));
    navigator.locks.request(name, { signal }, hold).catch(refused);
  });
  return true;
}

function claimByAsking(name) {
  if (!tabs) {
    tabs = new BroadcastChannel("claims");
    tabs.addEventListener("message", ({ data }) => held.has(data.wanted) && tabs.postMessage({ taken: data.wanted }));
  }
  return new Promise((resolve) => {
    const timer = setTimeout(() => {
      held.set(name, () => {});
      resolve(true);
    }, 300);
    tabs.addEventListener("message", ({ data }) => {
      if (data.taken !== name) return;
      clearTimeout(timer);
      resolve(false);
    });
    tabs.postMessage({ wanted: name });
  });
}

// Whether this tab now holds `name`, which it does while it shows this page. The wait lets a page that is being reloaded let go.
export function claim(name) {
  if (!navigator.locks) return claimByAsking(name);
  return within(1, (signal) => claimByLock(name, signal)).catch(() => false);
}

// A page that was left may be kept frozen, and its draft must be free for the next.
addEventListener("pagehide", () => held.forEach((letGo) => letGo()));
addEventListener("pageshow", ({ persisted }) => persisted && [...held.keys()].forEach(claim));
