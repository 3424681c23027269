// Without signal, a form comes from the cache without what its address asked for. This fills that in as the server would.

import { thickness } from "../common/lengths.js";
import { recall, remember } from "../common/memo.js";
import { fill } from "../common/words.js";

const query = new URLSearchParams(location.search);
const form = document.querySelector("form[data-outbox]");
const isCopy = Boolean(document.documentElement.dataset.savedAt);

// A list that lacks the text takes it as "Other".
function put(name, text) {
  const control = form.elements[name];
  control.value = text;
  if (control.value !== text) {
    control.value = "~other";
    form.elements[`${name}~other`].value = text;
  }
  control.closest(".field").hidden = false;
}

function fillStopRequest() {
  const template = document.getElementById("stop");
  const unapproved = JSON.parse(template.dataset.unapproved);
  const flange = thickness(query.get("flange"), unapproved);
  const range = flange && unapproved.ranges.find(({ low, high }) => low <= flange.inches && flange.inches <= high);
  if (!range) return;
  for (const [name, text] of Object.entries(range.texts)) put(name, text);
  for (const name of range.thicknessFields) put(name, flange.words);
  form.querySelector("[name=about][value=steel]").checked = true;
  form.elements.reason.value = fill(template.dataset.reason, { flange: flange.words });
  document.getElementById("spare-support")?.setAttribute("open", "");
  const stop = template.content.cloneNode(true);
  const sentence = stop.querySelector(".badge + span");
  sentence.textContent = fill(sentence.textContent, { flange: flange.words });
  document.getElementById("stopped").replaceChildren(stop);
}

function fillStopQuestion() {
  const flange = thickness(query.get("flange"), JSON.parse(form.dataset.measure));
  if (!flange) return;
  const fastener = query.get("fastener");
  form.elements.text.value = fill(form.dataset.aboutAStop, { fastener, flange: flange.words });
  form.elements.fastener.value = fastener;
  form.elements.flange_in.value = `${flange.inches.toFixed(6)} in`;
  document.getElementById("with-the-shots").hidden = false;
}

function fillFromTheAddress() {
  const { kind } = form.dataset;
  if (kind === "substitution" && query.has("flange")) fillStopRequest();
  if (kind === "question" && query.has("flange") && query.has("fastener")) fillStopQuestion();
  if (kind === "substitution" && query.get("about") === "nails") {
    document.getElementById("stopped").replaceChildren(document.getElementById("nails-need-signal").content);
  }
}

// An installer types their name once. The server learns it only when a record arrives.
function fillName(field) {
  if (!("posted" in form.dataset) && (isCopy || !field.value)) field.value = recall("name") ?? field.value;
  form.addEventListener("submit", () => field.value.trim() && remember("name", field.value));
}

if (form && isCopy) fillFromTheAddress();
if (form?.elements.name) fillName(form.elements.name);
