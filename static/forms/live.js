// Recomputes a design as it is typed. The server does the work and sends the page; this swaps in the parts that changed.

import { renewToken } from "./token.js";

const form = document.querySelector("form[data-recompute]");
const results = () => form.querySelectorAll("[data-result]");
let timer, request;

function showReachable(reachable) {
  for (const part of results()) part.hidden = !reachable;
  form.querySelector("[data-unreachable]").hidden = reachable;
}

async function recompute(mayRetry = true) {
  const { signal } = (request = new AbortController());
  const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
  body.set("action", "preview");
  try {
    const response = await fetch(form.getAttribute("action") || location.href, { method: "POST", body, signal });
    if (response.status === 400 && mayRetry) return await renewToken(form).then(() => signal.aborted || recompute(false));
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!page.querySelector("[data-result]")) throw new Error("Not the form's own page");
    for (const part of form.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(part.id);
      if (!fresh) continue;
      part.className = fresh.className;
      part.replaceChildren(...fresh.childNodes);
      part.removeAttribute("aria-busy");
    }
    for (const field of form.querySelectorAll("[data-applies]")) field.hidden = page.getElementById(field.id)?.hidden ?? false;
    showReachable(true);
  } catch {
    // An old result must never stand beside new inputs.
    if (!signal.aborted) showReachable(false);
  }
}

for (const button of form.querySelectorAll("[data-without-script]")) button.hidden = true;
form.addEventListener("restored", recompute);
if (document.documentElement.dataset.savedAt && form.dataset.kind === "substitution") showReachable(false);
form.addEventListener("input", ({ target }) => {
  if (!/^(design|changes|found)\.|^about$/.test(target.name)) return;
  target.removeAttribute("aria-invalid");
  // A spacing and a count per span exclude each other.
  const rival = { sidelap_spacing_in: "sidelaps_per_span", sidelaps_per_span: "sidelap_spacing_in" }[target.name.split(".")[1]];
  if (rival && target.value) form.elements[`${target.name.split(".")[0]}.${rival}`].value = "";
  for (const part of results()) part.setAttribute("aria-busy", "true");
  request?.abort();
  clearTimeout(timer);
  timer = setTimeout(recompute, 200);
});

function isUntouched(control) {
  if (control.tagName === "SELECT") return control.selectedIndex === Math.max(0, [...control.options].findIndex((option) => option.defaultSelected));
  return control.value === control.defaultValue && control.checked === control.defaultChecked;
}

// A request that came as the approved design, and still is that.
form.addEventListener("checking", ({ detail: faults }) => {
  const controls = [...form.querySelectorAll('[name^="changes."]:not([type=hidden])')];
  if (form.dataset.unchanged && controls.every(isUntouched)) faults.unshift([controls[0], form.dataset.unchanged]);
});
