// What a form says about its Save: received, waiting on this phone, or not saved.

import { fill } from "../common/words.js";

export const panel = (name) => document.getElementById(`form-${name}`);
const line = (name) => panel("saved").querySelector(`[data-${name}]`);

// Only the button that was pressed changes, so that nothing moves.
export function busy(form, isBusy) {
  const button = form.querySelector("[value=save]");
  button.dataset.label ??= button.textContent;
  button.textContent = isBusy ? panel("failed").dataset.saving : button.dataset.label;
  form.inert = isBusy;
  if (isBusy) panel("failed").hidden = true;
}

// `why` names one of the panel's sentences.
export function notSaved(why, values = {}) {
  const failed = panel("failed");
  failed.querySelector("p").textContent = fill(failed.dataset[why], values);
  failed.querySelector("a").hidden = values.status !== 401;
  failed.hidden = false;
  failed.scrollIntoView();
}

export function putAway(form) {
  const parts = [form, panel("restored"), panel("unkept"), ...document.querySelectorAll(".summary, #advice.notice")];
  for (const part of parts) part.hidden = true;
}

export function waiting(form) {
  putAway(form);
  panel("saved").hidden = false;
  panel("saved").focus();
}

export function received() {
  const heading = panel("saved").querySelector("h2");
  heading.textContent = heading.dataset.received;
  for (const name of ["no-signal", "insecure", "sign-in", "reason"]) line(name).hidden = true;
  panel("saved").dataset.received = "";
}

// Why it still waits.
export function delayed({ unreachable, needsSignIn, reason }) {
  if ("received" in panel("saved").dataset) return;
  if (unreachable) line("no-signal").hidden = false;
  if (unreachable) line("insecure").hidden = isSecureContext;
  if (needsSignIn) line("sign-in").hidden = false;
  if (reason) Object.assign(line("reason"), { textContent: reason, hidden: false });
}
