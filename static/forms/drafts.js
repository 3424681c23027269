// A half-filled form, kept as it is typed: opening the camera can make a phone reload the page.

import * as db from "../outbox/db.js";
import { recall, remember } from "../common/memo.js";
import { claim } from "../common/platform.js";

const OWN = ["csrf_token", "record_id", "action", "adopt"];
const REVISION = ["revision", "revision_id"];

const OF_THE_LAYOUT = /^found\.as_designed$|^rechecks\.\d+\.put_right$/;

const isKept = ([name, value]) => typeof value === "string" && !OWN.includes(name) && (value || !name.startsWith("readings."));
export const fieldsOf = (form) => [...new FormData(form)].filter(isKept);

// Digits on the keypad have no name, and are kept too.
export const unnamed = (form) => [...form.querySelectorAll("input[id]:not([name])")].map((input) => [input.id, input.value]);

// A draft belongs to one tab for as long as that shows it.
export async function unclaimed(key) {
  for (const draft of await db.all("drafts")) {
    if (wentDirectly().includes(draft.id)) await db.remove("drafts", draft.id);
    else if (draft.key === key && (await claim(draft.id))) return draft;
  }
}

// A record that was sent while the store did not answer leaves its draft behind.
const wentDirectly = () => (recall("went directly") ?? "").split(" ");
export const outdate = (id) => remember("went directly", [id, ...wentDirectly()].slice(0, 100).join(" "));

// Returns whether the design was revised since the draft was begun.
export function restore(form, { fields, loose = [] }) {
  const revised = fields.some(([name, value]) => REVISION.includes(name) && value !== form.elements[name].value);
  // A substitution is a change to the revision that it was begun on. Anything else is judged by the one on the page.
  if (revised && form.dataset.kind !== "substitution") fields = fields.filter(([name]) => !REVISION.includes(name) && !OF_THE_LAYOUT.test(name));
  // Lets the list of readings make its rows first.
  form.dispatchEvent(new CustomEvent("restoring", { detail: fields.map(([name]) => name) }));
  for (const control of form.querySelectorAll("input[name]:not([type=file]), select[name], textarea[name]")) {
    if (OWN.includes(control.name)) continue;
    const values = fields.filter(([name]) => name === control.name).map(([, value]) => value);
    const before = control.value;
    if (["checkbox", "radio"].includes(control.type)) control.checked = values.includes(control.value);
    else if (values.length) control.value = values[0];
    if (control.value !== before) for (let box = control; (box = box.parentElement.closest("details")); ) box.open = true;
  }
  for (const [id, value] of loose) if (document.getElementById(id)) document.getElementById(id).value = value;
  form.dispatchEvent(new Event("restored"));
  return revised;
}
