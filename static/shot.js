// The verdict on a test shot, as its stand-off is typed, and what the server would refuse of it.

import { inchesOf } from "./thickness.js";
import { badge, isRefused, verdict } from "./verdict.js";
import { fill } from "./words.js";

const form = document.querySelector("form[data-gauge]");

function judged() {
  const { fasteners, believable } = JSON.parse(form.dataset.gauge);
  const { window } = fasteners[form.elements.fastener.value] ?? {};
  const typed = form.elements.standoff.value.trim();
  return typed && window && verdict([typed], window, believable);
}

function findFaults({ detail: faults }) {
  const { checks, fastener, flange_in: flange, standoff, tool } = form.elements;
  const words = form.querySelector(".latest").dataset;
  const { bands, unit } = JSON.parse(form.dataset.gauge);
  const inches = inchesOf(flange.value.trim(), unit);
  if (inches) {
    const names = { fastener: fastener.value, tool: tool.value };
    const tools = bands.filter((band) => band.fastener === fastener.value && band.low <= inches && inches <= band.high).flatMap((band) => band.tools);
    if (!tools.length) faults.push([flange, fill(words.stop, names)]);
    else if (!tools.includes(tool.value)) faults.push([tool, fill(words.tool, names)]);
  }
  if (isRefused(judged())) faults.push([standoff, words[judged()]]);
  if (judged() === "ok" && !checks.value) faults.push([checks, words.unchecked]);
}

form?.addEventListener("input", () => form.querySelector(".latest").replaceChildren(judged() ? badge(judged()) : ""));
form?.addEventListener("checking", findFaults);
