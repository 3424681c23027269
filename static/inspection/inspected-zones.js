// On the project's page: a zone that this phone has inspected shows so, though the server has not heard of it yet.

import { counts, labelFor, removeLabels, watch } from "../outbox/own-records.js";

const template = document.getElementById("own-record");

function label(status, inspections) {
  if (status instanceof SVGElement) {
    const words = status.cloneNode();
    words.removeAttribute("data-status-of");
    words.dataset.own = "";
    words.textContent = template.dataset.words;
    return words;
  }
  return labelFor(inspections, template.content.firstElementChild.cloneNode(true));
}

function lay(items) {
  const inspections = items.filter((item) => item.kind === "inspection" && counts(item));
  removeLabels();
  for (const status of document.querySelectorAll("[data-status-of]")) {
    const own = inspections.filter((item) => item.zone === status.dataset.statusOf);
    status.removeAttribute("hidden");
    if (!own.length) continue;
    status.after(label(status, own));
    status.setAttribute("hidden", "");
  }
  // Only the server can count the zones by status.
  document.querySelector(".tiles").hidden = Boolean(document.querySelector("[data-own]"));
}

watch(lay);
