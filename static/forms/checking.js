// What the phone can tell is wrong is mended in the form, while the person is still on the spot.
// A form's own script adds to the faults when it hears "checking".

import { fill } from "../common/words.js";

function commonFaults(form, words) {
  const faults = [];
  for (const control of form.querySelectorAll("input[name], select[name], textarea[name]")) {
    const text = control.value.trim();
    const longest = Number(control.dataset.longest ?? Infinity);
    if (control.required && !text) faults.push([control, words.empty]);
    else if ([...text.normalize()].length > longest) faults.push([control, fill(words.long, { most: longest })]);
    else if (control.validity.typeMismatch) faults.push([control, control.validationMessage]);
  }
  const list = form.querySelector("div[data-choose]");
  if (list && !list.querySelector(":checked:enabled")) faults.unshift([list.querySelector("[type=checkbox]:enabled") ?? form.elements[0], list.dataset.choose]);
  return faults;
}

function unfold(control) {
  for (let box = control; box; box = box.parentElement) {
    if (box.tagName === "DETAILS") box.open = true;
  }
  control.dispatchEvent(new Event("unfold", { bubbles: true }));
}

function show(note, control, message) {
  unfold(control);
  note.textContent = fill(note.dataset.fault, { reason: message });
  note.hidden = false;
  (control.closest(".field, .editor, .keypad, .fault") ?? control.form).append(note);
  control.setAttribute("aria-invalid", "true");
  control.focus({ preventScroll: true });
  note.scrollIntoView({ block: "center" });
  control.form.addEventListener("input", function forget({ target, currentTarget: form }) {
    if (!target.form) return; // Nobody typed: a script is having the draft kept.
    form.removeEventListener("input", forget);
    note.hidden = true;
    control.removeAttribute("aria-invalid");
  });
}

// Otherwise the first fault is shown beside its field.
export function passes(form, note) {
  const faults = commonFaults(form, note.dataset);
  form.dispatchEvent(new CustomEvent("checking", { detail: faults }));
  note.hidden = true;
  if (faults.length) show(note, ...faults[0]);
  return !faults.length;
}
