// The inspector's keypad: digits and one tap add a reading, its verdict shows at once, and the keypad stays up.

import { badge, verdict } from "./verdict.js";
import { fill } from "./words.js";

const section = document.getElementById("readings");
const { fasteners, believable } = JSON.parse(section.dataset.gauge);
const list = section.querySelector(".readings");
const keypad = section.querySelector(".keypad");
const digits = [...keypad.querySelectorAll(".digits")];
const part = (row, name) => row.querySelector(`[name$=".${name}"]`);
// Where there are several supports, none is chosen for the inspector.
const choice = () => keypad.querySelector(":checked")?.dataset ?? {};
const chosen = () => choice().fastener;
const nailsOf = (name) => fasteners[name]?.nails ?? 1;
const fastenerOf = (row) => part(row, "fastener")?.value ?? Object.keys(fasteners)[0];

function judge(texts, name, checks) {
  const { window, nails } = fasteners[name] ?? {};
  const failed = checks && checks !== "true";
  const measured = window && (texts.some(Boolean) || !failed) ? verdict(texts.slice(0, nails), window, believable) : "ok";
  if (measured !== "ok") return measured;
  return failed ? "failed_visual" : window || checks ? "ok" : "not_checked";
}

function refresh(row) {
  const name = fastenerOf(row);
  const texts = [...row.querySelectorAll(".digits")].map((input) => input.value);
  for (const option of part(row, "checks").options) {
    option.hidden = !["", "true"].includes(option.value) && !(option.value in (fasteners[name]?.checks ?? {}));
  }
  row.querySelector("output").replaceChildren(badge(judge(texts, name, part(row, "checks").value)));
  row.querySelector(".remove").hidden = false;
  tally();
}

function tally() {
  section.querySelector("[data-tally]").textContent = list.children.length || "";
}

function newRow(number) {
  const row = document.getElementById("reading-row").content.firstElementChild.cloneNode(true);
  for (const control of row.querySelectorAll("[name]")) control.id = control.name = control.name.replace(".N.", `.${number}.`);
  list.prepend(row);
  return row;
}

function addHidden(row, name) {
  return row.appendChild(Object.assign(document.createElement("input"), { type: "hidden", name }));
}

function add(checks, { force = false } = {}) {
  if (!chosen()) return keypad.querySelector(".latest").replaceChildren(section.dataset.choose);
  const nails = nailsOf(chosen());
  const inputs = digits.slice(0, nails);
  const texts = inputs.map((input) => input.value.trim());
  const empty = inputs.find((input) => !input.value.trim());
  if (empty && !force) return empty.focus();
  const result = judge(texts, chosen(), checks);
  keypad.querySelector(".latest").replaceChildren(nails ? `${texts.join(" / ")} mm ` : "", badge(result));
  if (result === "unbelievable" && !force) return digits[0].select();
  const numbers = [...list.children].map((row) => Number(part(row, "checks").name.split(".")[1]));
  const row = newRow(Math.max(-1, ...numbers) + 1);
  row.hidden = true;
  texts.forEach((text, index) => (row.querySelectorAll(".digits")[index].value = text));
  part(row, "checks").value = checks;
  if (part(row, "fastener")) part(row, "fastener").value = chosen();
  if (choice().support) addHidden(row, part(row, "checks").name.replace("checks", "support")).value = choice().support;
  refresh(row);
  for (const input of digits) input.value = "";
  if (nails && !force) digits[0].focus();
  // The verdict is drawn first. The row, which is in the form already, and the stored draft follow a frame later.
  requestAnimationFrame(() =>
    setTimeout(() => {
      row.hidden = false;
      section.dispatchEvent(new Event("input", { bubbles: true }));
    }),
  );
}

function showFastener() {
  digits.forEach((input, index) => (input.hidden = index >= nailsOf(chosen())));
  for (const hint of section.querySelectorAll("[data-for]")) hint.hidden = hint.dataset.for !== chosen();
}

for (const row of [...list.children]) {
  if ([...row.querySelectorAll("[name]")].some((control) => control.value)) {
    list.prepend(row);
    refresh(row);
  } else row.remove();
}
tally();
keypad.hidden = false;
showFastener();

keypad.addEventListener("change", showFastener);
for (const button of keypad.querySelectorAll("[data-checks]")) {
  // Taking the focus from the input would close the phone's keypad.
  button.addEventListener("mousedown", (event) => event.preventDefault());
  button.addEventListener("click", () => add(button.dataset.checks));
}
section.closest("form").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.target.tagName !== "INPUT" || event.target.type === "file") return;
  event.preventDefault();
  if (digits.includes(event.target)) add("");
});
list.addEventListener("input", ({ target }) => {
  const row = target.closest(".reading");
  // The support that was chosen has another fastener.
  if (target === part(row, "fastener")) part(row, "support")?.remove();
  refresh(row);
});
list.addEventListener("click", (event) => {
  if (!event.target.closest(".remove")) return;
  event.target.closest(".reading").remove();
  tally();
  section.dispatchEvent(new Event("input", { bubbles: true }));
});
section.closest("form").addEventListener("restoring", ({ detail: names }) => {
  list.replaceChildren();
  const numbers = new Set(names.filter((name) => name.startsWith("readings.")).map((name) => Number(name.split(".")[1])));
  for (const number of [...numbers].sort((a, b) => a - b)) {
    const row = newRow(number);
    for (const name of names.filter((name) => new RegExp(`^readings\\.${number}\\.(tool|place|support)$`).test(name))) addHidden(row, name);
  }
});
section.closest("form").addEventListener("restored", () => {
  [...list.children].forEach(refresh);
  showFastener();
});

// Digits that were typed but not added are a reading too.
function gather() {
  if (digits.some((input) => !input.hidden && input.value.trim())) add("", { force: true });
}

function rowFault(row) {
  const { nails } = fasteners[fastenerOf(row)] ?? {};
  if (nails === undefined) return [part(row, "fastener"), section.dataset.empty];
  const checks = part(row, "checks");
  const failed = checks.value && checks.value !== "true";
  for (const input of [...row.querySelectorAll(".digits")].slice(0, nails)) {
    if (!input.value.trim() && !failed) return [input, section.dataset.empty];
    if (verdict([input.value], believable, believable) === "unbelievable") return [input, section.dataset.unbelievable];
  }
  return nails || checks.value ? undefined : [checks, section.dataset.empty];
}

function findFaults({ detail: faults, target: form }) {
  const rows = [...list.children].filter((row) => [...row.querySelectorAll(".digits, [name$=checks]")].some(({ value }) => value.trim()));
  if (digits[0].value.trim()) faults.push([keypad.querySelector("[type=radio]"), section.dataset.choose]);
  faults.push(...rows.map(rowFault).filter(Boolean));
  const { tool } = form.elements;
  const drives = (row) => fasteners[fastenerOf(row)]?.tools.includes(tool.value);
  if (tool?.value && rows.length && !rows.some(drives)) faults.push([tool, fill(section.dataset.tool, { tool: tool.value })]);
  const says = ([name, value]) => /^(found\.|checklist\.|problem$|recheck$|corrects$)/.test(name) && value.trim();
  if (!rows.length && ![...new FormData(form)].some(says)) faults.push([digits[0], section.dataset.nothing]);
}

section.closest("form").addEventListener("submit", gather, { capture: true });
section.closest("form").addEventListener("checking", (event) => {
  gather();
  findFaults(event);
});
