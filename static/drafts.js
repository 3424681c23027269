// A half-filled form, kept as it is typed: opening the camera can make a phone reload the page.

import * as db from "./db.js";
import { claim } from "./platform.js";

const OWN = ["csrf_token", "record_id", "action", "adopt"];

export const fieldsOf = (form) => [...new FormData(form)].filter(([name, value]) => typeof value === "string" && !OWN.includes(name));

// Digits on the keypad have no name, and are kept too.
export const unnamed = (form) => [...form.querySelectorAll("input[id]:not([name])")].map((input) => [input.id, input.value]);

// A draft belongs to one tab for as long as that is open.
export async function unclaimed(key) {
  for (const draft of await db.all("drafts")) if (draft.key === key && (await claim(draft.id))) return draft;
}

// Returns whether the design was revised since the draft was begun.
export function restore(form, { fields, loose = [] }) {
  const revised = fields.some(([name, value]) => name === "revision" && value !== form.elements.revision.value);
  // A substitution is a change to the revision that it was begun on. Anything else is judged by the one on the page.
  if (revised && form.dataset.kind !== "substitution") fields = fields.filter(([name]) => !["revision", "found.as_designed"].includes(name));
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
