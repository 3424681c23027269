// The verdict on a test shot, as its stand-off is typed.

import { badge, verdict } from "./verdict.js";

const form = document.querySelector("form[data-gauge]");
form?.addEventListener("input", () => {
  const { fasteners, believable } = JSON.parse(form.dataset.gauge);
  const { window } = fasteners[form.elements.fastener.value] ?? {};
  const typed = form.elements.standoff.value.trim();
  form.querySelector(".latest").replaceChildren(typed && window ? badge(verdict([typed], window, believable)) : "");
});
