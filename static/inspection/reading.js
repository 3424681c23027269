// One row of the list of readings: what it holds, its verdict, and its chip.

import { badge, verdict, weldVerdict } from "./verdict.js";

export const section = document.getElementById("readings");
export const list = section.querySelector(".readings");
export const { fasteners, believable, welds } = JSON.parse(section.dataset.gauge);

const GAUGE = { in: "ok", high: "under_driven", low: "over_driven" };
const PASSING = ["ok", "not_checked"];
const MEASURED = ["standoff", "second_standoff"];

export const part = (row, name) => row.querySelector(`[name="${row.dataset.at}${name}"]`);
export const rows = () => [...list.children];

export function read(row) {
  const values = { fastener: Object.keys(fasteners)[0] };
  for (const { name, value } of row.querySelectorAll("[name]")) values[name.slice(row.dataset.at.length)] = value.trim();
  return values;
}

function leastDiameter({ fastener, support }) {
  const choice = [...section.querySelectorAll("[data-least]")].find(({ dataset }) => dataset.support === support && dataset.fastener === fastener);
  return Number(choice?.dataset.least) || fasteners[fastener].least;
}

function measure(values, failed) {
  const { window, nails } = fasteners[values.fastener];
  if (values.gauge_result) return GAUGE[values.gauge_result];
  if (values.diameter) return weldVerdict(values.diameter, leastDiameter(values), welds);
  const texts = MEASURED.slice(0, nails).map((name) => values[name] ?? "");
  return window ? verdict(failed ? texts.filter(Boolean) : texts, window, believable) : "ok";
}

export function judge(values) {
  if (values.defect) return values.defect;
  if (!fasteners[values.fastener]) return "not_checked";
  const failed = Boolean(values.checks) && values.checks !== "true";
  const measured = measure(values, failed);
  if (measured !== "ok") return measured;
  if (failed) return "failed_visual";
  return values.checks || fasteners[values.fastener].window ? "ok" : "not_checked";
}

export const fails = (values) => !PASSING.includes(judge(values));
// Toward the sampling rule.
export const counts = (values) => Boolean(values.checks || values.defect);
export const howMany = (values) => (values.defect && Number(values.count)) || 1;
export const measurement = (values) => [...MEASURED, "diameter"].map((name) => values[name]).filter(Boolean).join(" / ");

// Only what applies to the row is offered, but nothing that holds a value is ever hidden.
function offerWhatApplies(row, values) {
  const { nails = 1, least, checks = {} } = fasteners[values.fastener] ?? {};
  const plain = !values.defect && !values.gauge_result;
  const applies = {
    standoff: plain && nails > 0,
    second_standoff: plain && nails > 1,
    diameter: plain && least,
    checks: !values.defect,
    gauge_result: false,
    defect: false,
    count: values.defect,
  };
  for (const [name, shown] of Object.entries(applies)) {
    if (part(row, name)) part(row, name).hidden = !shown && !values[name];
  }
  for (const option of part(row, "checks").options) option.hidden = !["", "true", ...Object.keys(checks)].includes(option.value);
}

export function refresh(row) {
  const values = read(row);
  const chip = row.querySelector(".chip");
  const digits = document.createElement("b");
  digits.textContent = howMany(values) > 1 ? `×${values.count}` : measurement(values);
  chip.replaceChildren(digits, badge(counts(values) || fails(values) ? judge(values) : "not_checked"));
  row.classList.toggle("passed", !fails(values) && counts(values));
  offerWhatApplies(row, values);
}

export function adopt(row) {
  row.dataset.at = row.querySelector("[name]").name.match(/^readings\.\d+\./)[0];
  for (const control of row.querySelectorAll(".chip, .remove, .file")) control.hidden = false;
  list.prepend(row);
  return row;
}

export function create(number) {
  const row = document.getElementById("reading-row").content.firstElementChild.cloneNode(true);
  for (const control of row.querySelectorAll("[name]")) {
    control.name = control.name.replace(".N.", `.${number}.`);
    if (control.id) control.id = control.name;
  }
  return adopt(row);
}

export const changed = () => section.dispatchEvent(new Event("input", { bubbles: true }));
