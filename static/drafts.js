// A half-filled form, kept as it is typed: opening the camera can make a phone reload the page.

const OWN = ["csrf_token", "record_id", "action", "adopt"];

export const fieldsOf = (form) => [...new FormData(form)].filter(([name, value]) => typeof value === "string" && !OWN.includes(name));

// Digits on the keypad have no name, and are kept too.
export const unnamed = (form) => [...form.querySelectorAll("input[id]:not([name])")].map((input) => [input.id, input.value]);

export function restore(form, { fields, loose = [] }) {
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
}
