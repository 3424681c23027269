// On the lists of repairs and of re-checks: a finding that this phone has already reported shows as done.

import { counts, findingsIn, labelFor, removeLabels, watch } from "../outbox/own-records.js";
import { fill } from "../common/words.js";

const form = document.querySelector("form[data-outbox]");

function lay(all) {
  const reports = all.filter((item) => item.kind === form.dataset.kind && counts(item));
  removeLabels();
  for (const controls of form.querySelectorAll("[data-finding]")) {
    const naming = reports.filter((item) => findingsIn(item).includes(controls.dataset.finding));
    controls.hidden = naming.length > 0;
    for (const input of controls.querySelectorAll("input")) input.disabled = controls.hidden;
    const label = document.getElementById("own-record").content.firstElementChild.cloneNode(true);
    if (controls.hidden) controls.closest(".fault").querySelector(".number-tag").after(labelFor(naming, label));
  }
  const left = form.querySelectorAll(".fault").length - form.querySelectorAll("[data-finding][hidden]").length;
  const heading = document.querySelector("h1");
  const { some, none = some } = heading.dataset;
  heading.textContent = fill(left ? some : none, { count: left });
  for (const part of form.querySelectorAll("[data-while-any]")) part.hidden = !left;
}

// A form that the server sent back is the mending of one of those reports.
if (form && !("posted" in form.dataset)) watch(lay);
