// The test form: it opens with what the card showed, the cartridge follows the nail, and the verdict shows at once.

import { thickness } from "../common/lengths.js";
import { noCartridge, setQuery, setting } from "./loadings.js";
import { watch } from "../outbox/own-records.js";
import { bandOf, dataFor, firstShot, madeIn, shotsAt } from "./shots.js";
import { badge, isRefused, verdict } from "../inspection/verdict.js";
import { fill } from "../common/words.js";

const form = document.querySelector("form[data-thicknesses]");
const page = document.documentElement.dataset;
const query = new URLSearchParams(location.search);

let data, lastWrite;
let made = [];
// Whether the form holds anything of the person's own.
let begun = false;
// It has a value once the cartridge is the person's own, which then no longer follows the card.
const ownCartridge = document.getElementById("own-cartridge");

const value = (name) => form.elements[name]?.value.trim() ?? "";
const flange = () => thickness(value("flange_in"), { ...data, unit: value("shown_units") === "SI" ? "mm" : "in" });
const shots = () => shotsAt(data, flange()?.inches, made);

function set(values) {
  for (const [name, text] of Object.entries(values)) if (form.elements[name]) form.elements[name].value = text ?? "";
}

// Returns the shot with just the nail and tool that the form holds.
function shotInTheForm() {
  const matching = shots().filter((shot) => shot.fastener === value("fastener") && shot.tool === value("tool"));
  return firstShot(matching, { steel: value("steel") });
}

function showStop() {
  const stopped = shotInTheForm()?.stopped && !form.hidden;
  document.getElementById("stopped").replaceChildren(stopped ? noCartridge(value("fastener"), flange().words) : "");
}

function questionTheColor() {
  const note = document.getElementById("unlisted");
  const listed = data.nails[value("fastener")]?.colors;
  note.hidden = !listed || !value("color") || listed.includes(value("color"));
  note.textContent = note.hidden ? "" : fill(note.dataset.words, { color: data.words.colors[value("color")], fastener: value("fastener") });
}

function setCartridge(shot) {
  set({ color: shot?.load?.color, power: shot?.load?.power });
}

function load(shot) {
  setCartridge(shot);
  if (shot) set({ fastener: shot.fastener, tool: shot.tool, steel: shot.steel });
}

// As the server fills the form in, but with the shots that wait on this phone.
function open() {
  const wishes = Object.fromEntries(["fastener", "tool", "steel"].map((name) => [name, query.get(name)]));
  if (query.has("after")) for (const name in wishes) wishes[name] = value(name);
  if (flange()) load(firstShot(shots(), wishes));
  showStop();
}

function followTheNail() {
  const inAnyBand = data.bands.flatMap((band) => band.shots);
  const withTheNail = (list) => list.filter((shot) => shot.fastener === value("fastener"));
  const shot = firstShot(withTheNail(shots()), { tool: value("tool"), steel: value("steel") });
  if (!shot) set({ tool: firstShot(withTheNail(inAnyBand), { tool: value("tool") })?.tool, steel: "" });
  load(shot);
  ownCartridge.value = "";
}

// A draft may be older than the card, and holds whatever cartridge the card gave then.
function followTheCard() {
  if (!ownCartridge.value && !value("standoff")) setCartridge(shotInTheForm());
  showStop();
}

function restored() {
  followTheCard();
  changed({ target: { name: value("standoff") ? "standoff" : "" } });
}

function judged() {
  const { window } = data.nails[value("fastener")] ?? {};
  return value("standoff") && window && verdict([value("standoff")], window, data.standoffs);
}

function changed({ target }) {
  begun = true;
  // Once there is a stand-off the shot has been made, and mending its thickness must not change its cartridge.
  if (["color", "power", "standoff"].includes(target.name)) ownCartridge.value = "yes";
  if (target.name === "fastener") followTheNail();
  if (target.name === "flange_in" && shotInTheForm()) set({ steel: shotInTheForm().steel });
  if (["tool", "flange_in", "steel"].includes(target.name) && !ownCartridge.value) setCartridge(shotInTheForm());
  showStop();
  questionTheColor();
  form.querySelector(".latest").replaceChildren(judged() ? badge(judged()) : "");
}

function findFaults({ detail: faults }) {
  const { checks, flange_in: flangeField, standoff, tool } = form.elements;
  const words = form.querySelector(".latest").dataset;
  const names = { fastener: value("fastener"), tool: value("tool") };
  if (flange() && names.fastener) {
    const approved = (bandOf(data, flange().inches)?.shots ?? []).filter((shot) => shot.fastener === names.fastener);
    if (!approved.length) faults.unshift([flangeField, fill(words.stop, names)]);
    else if (names.tool && !approved.some((shot) => shot.tool === names.tool)) faults.unshift([tool, fill(words.tool, names)]);
  }
  if (isRefused(judged())) faults.push([standoff, words[judged()]]);
  if (judged() === "ok" && !checks.value) faults.push([checks, words.unchecked]);
}

// What the server's next page would say, for a shot that waits on the phone.
function advise() {
  const panel = document.getElementById("form-saved");
  const advice = panel.querySelector("[data-advice]");
  const another = panel.querySelector("[data-another]");
  const shot = shotInTheForm();
  showStop();
  if (!shot) return;
  const { fastener, tool, steel } = shot;
  setQuery(another, { fastener, tool, steel, flange: flange().words });
  const result = judged() === "ok" && value("checks") !== "true" ? "failed_visual" : judged();
  advice.replaceChildren(badge(result));
  if (result === "ok" && !shot.stopped) return;
  // Green is for work that passed, and the next step is no longer the card.
  panel.classList.replace("good", "plain");
  panel.querySelector(".actions > .primary:first-child")?.classList.remove("primary");
  another.classList.add("primary");
  another.hidden = shot.stopped;
  if (shot.stopped) {
    advice.append(noCartridge(fastener, flange().words));
    return;
  }
  advice.append(document.getElementById("next-shot").content.cloneNode(true));
  advice.querySelector(".product").append(setting(data, shot.load));
}

function lay(items) {
  made = madeIn(data, items);
  if (form.hidden) advise();
  else if (!begun) open();
  else followTheCard();
}

if (form) {
  ({ data, lastWrite } = dataFor(form));
  begun = "posted" in form.dataset;
  ownCartridge.value = begun ? "yes" : "";
  if (page.savedAt && query.has("flange")) set({ flange_in: query.get("flange") });
  if (!begun) open();
  // It runs before the draft is kept, so that the draft has the cartridge that followed.
  form.addEventListener("input", changed, { capture: true });
  form.addEventListener("restored", restored);
  form.addEventListener("checking", findFaults);
  watch(lay, () => lastWrite);
}
