// Counts down, as the form is filled in, what the server said that the zone's release still needs.

import * as reading from "./reading.js";
import { fill } from "../common/words.js";

const form = reading.section.closest("form");
const line = document.getElementById("needs");
const questions = [...form.querySelectorAll(".question")];
const isAnswered = (question) => "answered" in question.dataset || question.querySelector(":checked");

function readingsLeft({ readings, kinds, perFailure }, taken) {
  const left = { ...kinds };
  let total = readings;
  for (const values of taken.filter(({ fastener }) => fastener in left)) {
    const change = reading.howMany(values) * (perFailure * reading.fails(values) - reading.counts(values));
    left[values.fastener] += change;
    total += change;
  }
  return Math.max(total, Object.values(left).reduce((sum, count) => sum + Math.max(0, count), 0));
}

function layoutIsConfirmed() {
  const found = Object.fromEntries([...new FormData(form)].filter(([name]) => name.startsWith("found.")));
  const anyOf = (names) => names.some((name) => found[`found.${name}`]);
  return anyOf(["as_designed"]) || JSON.parse(line.dataset.needs).confirmedBy.every(anyOf);
}

function show() {
  const answered = questions.filter(isAnswered).length;
  form.querySelector("#checklist .count").textContent = `${answered} / ${questions.length}`;
  if (!line) return;
  const needs = JSON.parse(line.dataset.needs);
  const taken = reading.rows().map(reading.read);
  const counts = {
    readings: readingsLeft(needs, taken),
    layout: needs.layout && !layoutIsConfirmed(),
    answers: questions.length - answered,
    findings: needs.findings + taken.filter(reading.fails).length + form.querySelectorAll(".question [value=no]:checked").length,
  };
  const left = Object.entries(counts).filter(([, count]) => count > 0);
  const words = left.map(([name, count]) => fill(line.dataset[name], { count }));
  line.textContent = left.length ? `${line.dataset.lead} ${words.join(", ")}` : line.dataset.none;
}

form.addEventListener("input", show);
form.addEventListener("restored", show);
show();
