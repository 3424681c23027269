// The flange picker. The server sends each band of thickness with its answer, and this only compares.

import { inchesOf } from "./thickness.js";

const picker = document.getElementById("flange");
const [thinnest, thickest] = JSON.parse(picker.dataset.believable);

function show(inches, words) {
  const bands = [...picker.querySelectorAll("template[data-low]")];
  const band = bands.find(({ dataset }) => Number(dataset.low) <= inches && inches <= Number(dataset.high));
  const answer = (band ?? document.getElementById("stop")).content.cloneNode(true);
  for (const link of answer.querySelectorAll("a")) {
    const url = new URL(link.getAttribute("href"), location);
    url.searchParams.set("flange", words);
    link.href = url;
  }
  const heading = Object.assign(document.createElement("h3"), { textContent: words });
  document.getElementById("answer").replaceChildren(heading, answer);
  document.getElementById("flange-note").textContent = "";
  for (const button of picker.querySelectorAll("[data-inches]")) {
    button.ariaCurrent = Number(button.dataset.inches) === inches ? "true" : null;
  }
  document.getElementById("answer").scrollIntoView({ block: "nearest" });
}

picker.addEventListener("click", (event) => {
  const button = event.target.closest("[data-inches]");
  if (!button) return;
  event.preventDefault();
  show(Number(button.dataset.inches), button.textContent);
});

// Returns whether it could be read. The server says what is wrong with the rest.
function showTyped(typed) {
  const inches = inchesOf(typed, picker.dataset.unit);
  if (!(thinnest <= inches && inches <= thickest)) return false;
  show(inches, /\d$/.test(typed) ? `${typed} ${picker.dataset.unit}` : typed);
  return true;
}

picker.querySelector("form").addEventListener("submit", (event) => {
  if (showTyped(event.target.elements.flange.value.trim())) event.preventDefault();
});

// A tap that came before this script was a link, and without signal the kept card has no answer in it.
const asked = new URLSearchParams(location.search).get("flange");
if (asked && "savedAt" in document.documentElement.dataset) showTyped(asked.trim());
