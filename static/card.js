// The thickness picker. The server sends each band's answer as a template, and this only compares.
// It has no static imports, so that the first tap is answered after two round trips. The card's parts may be replaced
// at any time, so it holds on to no element.

const page = document.documentElement.dataset;
const byId = (id) => document.getElementById(id);

// The thickness whose answer is shown, in inches and as it was tapped or typed.
let chosen;
// Changes an answer for the shots that wait on this phone.
let amend = () => {};

export const thicknesses = () => JSON.parse(byId("flange").dataset.thicknesses);

function drawAnswer() {
  if (!chosen) return;
  const { inches, words } = chosen;
  const bands = [...byId("flange").querySelectorAll("template[data-low]")];
  const band = bands.find(({ dataset }) => Number(dataset.low) <= inches && inches <= Number(dataset.high));
  const answer = (band ?? byId("stop")).content.cloneNode(true);
  amend(answer, inches);
  for (const link of answer.querySelectorAll("a")) {
    const url = new URL(link.getAttribute("href"), location);
    url.searchParams.set("flange", words);
    link.href = url;
  }
  const heading = Object.assign(document.createElement("h3"), { textContent: words });
  byId("answer").replaceChildren(heading, answer);
  for (const button of byId("flange").querySelectorAll("[data-inches]")) {
    if (Number(button.dataset.inches) === inches) button.setAttribute("aria-current", "true");
    else button.removeAttribute("aria-current");
  }
}

export function amendAnswers(how) {
  amend = how;
  drawAnswer();
}

function choose(inches, words) {
  chosen = { inches, words };
  drawAnswer();
  byId("flange-note").textContent = "";
  byId("answer").scrollIntoView({ block: "nearest" });
}

// Returns whether it could be read.
async function chooseTyped(typed) {
  const { thickness } = await import("./lengths.js");
  const read = thickness(typed, thicknesses());
  if (read) choose(read.inches, read.words);
  return Boolean(read);
}

// A tap that came before this script was a link, and a kept card has no answer in it.
async function chooseFromTheAddress() {
  const typed = new URLSearchParams(location.search).get("flange")?.trim();
  if (!typed || (await chooseTyped(typed)) || !page.savedAt) return;
  byId("typed-flange").value = typed;
  byId("flange-note").textContent = byId("flange-note").dataset.unreadable;
  byId("flange-note").closest("details").open = true;
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("#flange [data-inches]");
  if (!button) return;
  event.preventDefault();
  choose(Number(button.dataset.inches), button.dataset.words);
});

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.closest("#flange")) return;
  event.preventDefault();
  const read = await chooseTyped(form.elements.flange.value).catch(() => false);
  // The server reads more, and says what is wrong with the rest.
  if (!read) form.submit();
});

addEventListener("followed", drawAnswer);
chooseFromTheAddress().catch(console.warn);
import("./news.js").catch(console.warn);
import("./card-outbox.js").catch(console.warn);
