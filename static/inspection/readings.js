// The inspector's keypad: digits and one tap add a reading, its verdict shows at once, and the keypad stays up.

import { millimetres } from "../common/lengths.js";
import { open } from "./marking.js";
import { recall, remember } from "../common/memo.js";
import * as reading from "./reading.js";
import { badge, isRefused } from "./verdict.js";
import { fill } from "../common/words.js";

const { section, list, fasteners, part } = reading;
const form = section.closest("form");
const keypad = section.querySelector(".keypad");
const latest = keypad.querySelector(".latest");
const digits = [...keypad.querySelectorAll(".digits")];
const unit = document.getElementById("keypad-unit");
// Where there are several supports, none is chosen for the inspector.
const choice = () => keypad.querySelector("[type=radio]:checked")?.dataset ?? {};
const chosen = () => fasteners[choice().fastener] ?? { nails: 1 };
const byGauge = () => chosen().nails > 0 && unit.value === "gauge";
// A caliper that types ends each number with Enter or Tab. That does what the last of the two Add buttons did.
let onEnter = keypad.querySelector('[data-checks=""]');

function boxes() {
  if (chosen().least) return ["diameter"];
  return byGauge() ? [] : ["standoff", "second_standoff"].slice(0, chosen().nails);
}

function typedValues() {
  const values = { fastener: choice().fastener, support: choice().support };
  boxes().forEach((name, index) => {
    const text = digits[index].value.trim();
    values[name] = unit.value === "in" && name !== "diameter" && /\d$/.test(text) ? `${text} in` : text;
  });
  return values;
}

function announce(values) {
  const measured = reading.measurement(values);
  const suffix = !/\d$/.test(measured) ? "" : values.diameter ? ` ${reading.welds.unit}` : " mm";
  latest.replaceChildren(measured && `${measured}${suffix} `, badge(reading.judge(values)));
}

function append(values) {
  const numbers = reading.rows().map((row) => Number(row.dataset.at.split(".")[1]));
  const row = reading.create(Math.max(-1, ...numbers) + 1);
  for (const [name, value] of Object.entries(values)) if (part(row, name)) part(row, name).value = value ?? "";
  reading.refresh(row);
  return row;
}

// `said` is what the button adds to the digits. With `force`, even what would be refused becomes a row, to be mended.
function add(said, { force = false, tapped = false } = {}) {
  if (!choice().fastener) return latest.replaceChildren(section.dataset.choose);
  const values = said.defect ? { fastener: choice().fastener, support: choice().support, ...said } : { ...typedValues(), ...said };
  const needsDigits = chosen().nails && !said.defect && ["", "true"].includes(said.checks);
  const empty = digits.slice(0, boxes().length).find((input) => !input.value.trim());
  if (empty && needsDigits && !force) return empty.focus();
  announce(values);
  if (isRefused(reading.judge(values)) && !force) return digits[0].select();
  const row = append(values);
  if (!said.defect) for (const input of digits) input.value = "";
  const failed = reading.fails(values);
  open(failed ? row : null);
  if (failed && tapped) {
    part(row, "place").focus({ preventScroll: true });
    row.scrollIntoView({ block: "start" });
  } else if (boxes().length && !force) digits[0].focus();
  // The verdict is drawn first. The stored draft follows a frame later.
  requestAnimationFrame(() => setTimeout(reading.changed));
}

function showKeypad() {
  digits.forEach((input, index) => (input.hidden = index >= boxes().length));
  digits[0].placeholder = digits[1].placeholder = chosen().least ? `Ø ${reading.welds.unit}` : digits[0].dataset.standoff;
  digits[0].inputMode = chosen().least && reading.welds.unit === "in" ? "text" : "decimal";
  unit.hidden = !chosen().nails;
  keypad.querySelector('[data-when="typed"]').hidden = byGauge();
  keypad.querySelector('[data-when="gauge"]').hidden = !byGauge();
  keypad.querySelector('[data-checks=""]').hidden = !chosen().nails;
  for (const each of section.querySelectorAll("[data-for]")) each.hidden = each.dataset.for !== choice().fastener;
  for (const button of keypad.querySelectorAll('[data-when="typed"] button')) button.classList.toggle("on-enter", button === onEnter);
}

function press(button, tapped) {
  const { checks, defect, gaugeResult } = button.dataset;
  if (button.parentElement.dataset.when === "typed") onEnter = button;
  showKeypad();
  if (gaugeResult) add({ gauge_result: gaugeResult, checks: gaugeResult === "in" ? "true" : "" }, { tapped });
  else add(defect ? { defect } : { checks }, { tapped });
}

function takeUp(row) {
  reading.refresh(row);
  if (row.querySelector(".note.error")) open(row);
}

for (const row of reading.rows()) {
  if ([...row.querySelectorAll("[name]")].some((control) => control.value)) takeUp(reading.adopt(row));
  else row.remove();
}
list.classList.add("scripted");
unit.value = recall("measured in") ?? "mm";
keypad.hidden = false;
showKeypad();

keypad.addEventListener("change", ({ target }) => {
  if (target === unit) remember("measured in", unit.value);
  showKeypad();
});

for (const button of keypad.querySelectorAll("button")) {
  // Taking the focus from the input would close the phone's keypad.
  button.addEventListener("mousedown", (event) => event.preventDefault());
  button.addEventListener("click", () => press(button, true));
}

// Some calipers send Enter and then Tab. That Tab must not take the focus from the keypad.
let lastKey;

keypad.addEventListener("keydown", (event) => {
  if (!digits.includes(event.target)) return;
  const endsAReading = event.target.value.trim() || lastKey === "Enter";
  lastKey = event.key;
  if (event.key !== "Tab" || event.shiftKey || !endsAReading) return;
  event.preventDefault();
  press(onEnter, false);
});

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target.tagName !== "INPUT" || event.target.type === "file") return;
  event.preventDefault();
  if (digits.includes(event.target)) press(onEnter, false);
  else if (list.contains(event.target) && boxes().length) digits[0].focus();
});

list.addEventListener("input", ({ target }) => {
  const row = target.closest(".reading");
  // The support that was chosen has another fastener.
  if (target === part(row, "fastener")) part(row, "support").value = "";
  reading.refresh(row);
});

list.addEventListener("click", ({ target }) => {
  if (!target.closest(".remove")) return;
  open(null);
  target.closest(".reading").remove();
  reading.changed();
});

// Going on to the layout or the checklist folds the open reading away. What was tapped stays under the finger.
form.addEventListener("change", ({ target }) => {
  if (!target.matches('[name="found.as_designed"], #checklist input') || list.querySelector(".open .note.error")) return;
  const before = target.getBoundingClientRect().top;
  open(null);
  scrollBy({ top: target.getBoundingClientRect().top - before, behavior: "instant" });
});

form.addEventListener("restoring", ({ detail: names }) => {
  open(null);
  list.replaceChildren();
  const numbers = new Set(names.filter((name) => name.startsWith("readings.")).map((name) => Number(name.split(".")[1])));
  for (const number of [...numbers].sort((a, b) => a - b)) reading.create(number);
});

form.addEventListener("restored", () => {
  reading.rows().forEach(reading.refresh);
  showKeypad();
});

// Digits that were typed but not added are a reading too.
function gather() {
  if (digits.some((input) => !input.hidden && input.value.trim())) add({ checks: "" }, { force: true });
}

function rowFault(row) {
  const values = reading.read(row);
  const { nails } = fasteners[values.fastener] ?? {};
  if (nails === undefined) return [part(row, "fastener"), section.dataset.empty];
  const verdict = reading.judge(values);
  if (isRefused(verdict)) {
    const inputs = [...row.querySelectorAll(".digits:not([hidden])")];
    const input = inputs.find(({ value }) => millimetres(value) === undefined) ?? inputs[0];
    return [input, input.value.trim() ? section.dataset[verdict] : section.dataset.empty];
  }
  return nails || values.diameter || reading.counts(values) ? undefined : [part(row, "checks"), section.dataset.empty];
}

function findFaults({ detail: faults }) {
  const rows = reading.rows();
  if (!choice().fastener && digits[0].value.trim()) faults.push([keypad.querySelector("[type=radio]"), section.dataset.choose]);
  faults.push(...rows.map(rowFault).filter(Boolean));
  const { tool } = form.elements;
  const drives = (row) => fasteners[reading.read(row).fastener]?.tools.includes(tool.value);
  if (tool?.value && rows.length && !rows.some(drives)) faults.push([tool, fill(section.dataset.tool, { tool: tool.value })]);
  const says = ([name, value]) => /^(found\.|checklist\.|problem$|recheck$|corrects$)/.test(name) && value.trim();
  if (!rows.length && ![...new FormData(form)].some(says)) faults.push([digits[0], section.dataset.nothing]);
}

form.addEventListener("submit", gather, { capture: true });
form.addEventListener("checking", (event) => {
  gather();
  findFaults(event);
});
