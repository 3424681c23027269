// The photos of a form. A file input alone forgets the last one when the camera is used again.

import { within } from "../common/deadline.js";

const picker = document.querySelector(".photo-picker");
const MOST = 50;
const PATIENCE_S = 20;
export const chosen = new Map();
let queue = Promise.resolve();
let complaints = 0;

export function show(id, blob) {
  if (chosen.has(id)) return;
  chosen.set(id, blob);
  const item = picker.querySelector("template").content.firstElementChild.cloneNode(true);
  item.querySelector("img").src = URL.createObjectURL(blob);
  item.querySelector("button").addEventListener("click", () => {
    chosen.delete(id);
    item.remove();
    document.dispatchEvent(new CustomEvent("photo-removed", { detail: id }));
    picker.dispatchEvent(new Event("input", { bubbles: true }));
  });
  picker.querySelector(".thumbs").append(item);
}

export function complain(fault) {
  if (fault) complaints += 1;
  picker.querySelector(".note").textContent = fault ? picker.dataset[fault] : "";
}

let take;

// Resolves with whether the photo was taken. `then` gets its id before a Save can go on.
export function pick(file, then = () => {}) {
  async function takeOne() {
    if (chosen.size >= MOST) return complain("many");
    const id = await within(PATIENCE_S, () => take(file)).catch(() => complain("unreadable"));
    if (id) then(id);
    return Boolean(id);
  }
  queue = queue.then(takeOne);
  return queue;
}

export const showComplaint = () => picker.scrollIntoView();

// `taker` gets each file that is picked, one after the other, and returns its id.
export function onPick(taker) {
  take = taker;
  document.documentElement.classList.add("takes-photos");
  picker?.classList.add("scripted");
  picker?.addEventListener("change", ({ target }) => {
    if (target.type !== "file") return;
    complain("");
    for (const file of target.files) pick(file);
    target.value = "";
  });
}

// Waits for the photos that are still being prepared. If one of them is left out, it shows why and returns false.
export async function ready() {
  const before = complaints;
  await queue;
  if (complaints === before) return true;
  showComplaint();
  return false;
}

// Puts the photos into the form, for when it is posted directly.
export function attach(form) {
  form.querySelector("[data-attached]")?.remove();
  const transfer = new DataTransfer();
  for (const blob of chosen.values()) transfer.items.add(new File([blob], blob.name ?? "photo.jpg", { type: blob.type }));
  const input = Object.assign(document.createElement("input"), { type: "file", name: "photo", hidden: true, files: transfer.files });
  input.dataset.attached = "";
  if (chosen.size) form.append(input);
}
