// Lays over the card what this phone has saved and the card does not show yet.

import { thickness } from "../common/lengths.js";
import { loadings, noCartridge, setQuery } from "./loadings.js";
import { counts, findingsIn, labelFor, removeLabels, valuesOf, watch } from "../outbox/own-records.js";
import { bandOf, firstShot, madeIn, noteCard, shotsAt } from "./shots.js";
import { fill } from "../common/words.js";

const page = document.documentElement.dataset;
const byId = (id) => document.getElementById(id);
const thicknesses = () => JSON.parse(byId("flange").dataset.thicknesses);

// This zone's records that the card does not show.
let records = [];

function amendAnswer({ detail: { answer, inches } }) {
  const data = thicknesses();
  const shots = shotsAt(data, inches, madeIn(data, records));
  if (!shots.some((shot) => shot.amended)) return;
  for (const option of answer.querySelectorAll(".option")) {
    const { fastener, steel } = option.dataset;
    const own = shots.filter((shot) => shot.amended && shot.fastener === fastener && shot.steel === steel);
    if (!own.length) continue;
    const name = option.firstElementChild;
    if (own[0].stopped) option.replaceChildren(name, noCartridge(fastener));
    else option.replaceChildren(name, ...loadings(data, own), option.lastElementChild);
  }
  const next = firstShot(shots);
  const button = answer.querySelector("[data-test]");
  if (next.stopped) button?.remove();
  else setQuery(button, { fastener: next.fastener });
}

// Returns a new line for where the zone stands.
function line(name, values = {}) {
  const made = byId("own-lines").content.querySelector(`[data-line="${name}"]`).cloneNode(true);
  for (const words of made.querySelectorAll(":scope > a, :scope > span:not([class])")) {
    words.textContent = fill(words.textContent, values);
  }
  made.dataset.own = "";
  return made;
}

// Returns a thickness that a request asks for and that no approved support takes.
function unapprovedFlange(data, request) {
  const usual = valuesOf(request).shown_units === "SI" ? "mm" : "in";
  for (const [name, typed] of request.fields) {
    const [, unit] = name.match(/\.flange_(?:min|max)_(in|mm)$/) ?? [];
    const flange = unit && thickness(typed, { ...data, unit: unit === "mm" ? "mm" : usual });
    if (flange && !bandOf(data, flange.inches)) return flange.words;
  }
  return undefined;
}

function showCartridgeStops(data, made, questions) {
  const near = (one, other) => Math.abs(one - other) <= data.tolerance;
  const isAsked = (fastener, inches) =>
    questions.map(valuesOf).some((asked) => asked.fastener === fastener && near(parseFloat(asked.flange_in), inches));
  const shown = [];
  for (const known of byId("standing").querySelectorAll("[data-fastener]")) {
    const { fastener, inches, words } = known.dataset;
    shown.push({ fastener, inches: Number(inches) });
    known.hidden = isAsked(fastener, Number(inches));
    if (known.hidden) known.before(line("asked", { flange: words }));
  }
  for (const { fastener, inches, words } of made) {
    const stopped = shotsAt(data, inches, made).some((shot) => shot.fastener === fastener && shot.stopped);
    if (!stopped || shown.some((each) => each.fastener === fastener && near(each.inches, inches))) continue;
    shown.push({ fastener, inches });
    const stop = line(isAsked(fastener, inches) ? "asked" : "cartridge", { flange: words });
    for (const link of stop.querySelectorAll("a")) setQuery(link, { fastener, flange: words });
    byId("standing").prepend(stop);
  }
}

function showRequests(data, requests) {
  const flanges = requests.map((request) => unapprovedFlange(data, request));
  const stopped = [...new Set(flanges.filter(Boolean))];
  if (stopped.length) byId("standing").prepend(line("flange", { flange: stopped.join(", ") }));
  else if (requests.length) byId("standing").append(line("substitution"));
}

// Returns how many repairs are left.
function showRepairs(reports) {
  const cover = byId("cover");
  if (!cover.dataset.open) return 0;
  const reported = new Set(reports.flatMap(findingsIn));
  const left = Number(cover.dataset.count) - cover.dataset.open.split(" ").filter((id) => reported.has(id)).length;
  cover.querySelector("a").textContent = fill(cover.dataset.words, { count: left });
  cover.hidden = left === 0;
  if (cover.hidden) cover.after(line("repaired"));
  return left;
}

// Only the server can say whether a release outlasts an inspection or a request.
function holdRelease(items) {
  const cover = byId("cover");
  if (!("released" in cover.dataset)) return;
  cover.hidden = items.some((item) => item.kind === "inspection" || (item.kind === "substitution" && counts(item)));
  if (cover.hidden) cover.after(line("unsure"));
}

function showTone(repairsLeft) {
  const standing = byId("standing");
  let tone = "plain";
  if (repairsLeft || standing.querySelector("[data-stop]")) tone = "bad";
  else if (standing.querySelector("#cover:not([hidden]) .good")) tone = "good";
  for (const each of ["bad", "good", "plain"]) standing.classList.toggle(each, each === tone);
}

function lay(all) {
  const redraw = records.length > 0;
  records = all.filter((item) => item.zone === page.zone);
  if (redraw || records.length) dispatchEvent(new Event("answer-outdated"));
  const ofKind = (kind) => records.filter((item) => item.kind === kind && counts(item));
  const data = thicknesses();
  const made = madeIn(data, records);
  removeLabels();
  showCartridgeStops(data, made, ofKind("question"));
  showRequests(data, ofKind("substitution"));
  holdRelease(records);
  showTone(showRepairs(ofKind("repair")));
  for (const kind of ["inspection", "question"]) {
    if (ofKind(kind).length) byId("standing").append(labelFor(ofKind(kind), line(kind)));
  }
}

const note = () => noteCard(thicknesses());
for (const name of ["followed", "confirmed", "pageshow"]) addEventListener(name, note);
note();
addEventListener("answering", amendAnswer);
watch(lay);
