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

picker.querySelector("form").addEventListener("submit", (event) => {
  const typed = event.target.elements.flange.value.trim();
  const inches = inchesOf(typed, picker.dataset.unit);
  if (!(thinnest <= inches && inches <= thickest)) return;
  event.preventDefault();
  show(inches, /\d$/.test(typed) ? `${typed} ${picker.dataset.unit}` : typed);
});
