// Several re-checks on one page: each new stand-off's verdict, and what a ticked finding still lacks.

import { badge, isRefused, verdict } from "./verdict.js";

const form = document.querySelector("form[data-gauge]");

function judged(fault) {
  const { fasteners, believable } = JSON.parse(form.dataset.gauge);
  const texts = [...fault.querySelectorAll(".digits")].map(({ value }) => value.trim()).filter(Boolean);
  return texts.length && verdict(texts, fasteners[fault.dataset.fastener].window, believable);
}

function showVerdicts() {
  for (const fault of form.querySelectorAll(".fault")) fault.querySelector(".latest")?.replaceChildren(judged(fault) ? badge(judged(fault)) : "");
}

function findFaults({ detail: faults }) {
  const { empty } = document.getElementById("form-fault").dataset;
  for (const fault of form.querySelectorAll(".fault")) {
    if (fault.querySelector("[data-finding][hidden]")) continue; // This phone has re-checked it already.
    const tick = fault.querySelector("[type=checkbox]");
    const needed = [...fault.querySelectorAll(".digits, [data-needed]")];
    const lacking = needed.find(({ value }) => !value.trim());
    if (tick?.checked && lacking) faults.push([lacking, empty]);
    else if (isRefused(judged(fault))) faults.push([needed[0], badge(judged(fault)).textContent.slice(1)]);
    else if (!tick?.checked && needed.some(({ value }) => value.trim())) faults.unshift([tick, form.dataset.unticked]);
  }
}

form?.addEventListener("input", showVerdicts);
form?.addEventListener("restored", showVerdicts);
form?.addEventListener("checking", findFaults);
