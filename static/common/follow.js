// Keeps an open page true. A page that follows the server asks whether its stamp still holds, and replaces the parts
// that have changed. An offline copy of any other page reloads when signal returns. A page that may be old says its age.

import { within } from "./deadline.js";
import { unlessLeaving } from "./leaving.js";
import { age, fill } from "./words.js";

const ASK_EVERY_MS = 30_000;
const RETRY_MS = 5000;
const TIMEOUT_S = 10;
// How old a page may be before it says so: one that follows the server, and one that merely shows a release.
const FOLLOWED_MS = 60_000;
const UNFOLLOWED_MS = 300_000;
const BACKGROUND = { "X-FieldQA-Background": "1" };

const page = document.documentElement.dataset;
const follows = "follows" in page;
const hasForm = () => Boolean(document.querySelector("form[data-outbox], form[method=post] textarea"));
const partsOf = (root) => [...root.querySelectorAll("[data-part]")];

let confirmedAt = firstConfirmed();
let askedAt = confirmedAt;
let unreachable = false;
let asking = false;
let askAgain = false;
let typedIn = false;

// Back and Forward may show an old copy from the browser's own cache, so each entry of the history notes its time.
function firstConfirmed() {
  if (page.savedAt) return Date.parse(page.savedAt);
  const [navigation] = performance.getEntriesByType("navigation");
  if (navigation?.type === "back_forward" && history.state?.confirmedAt) return history.state.confirmedAt;
  return Date.now();
}

function noteTheTime() {
  if (follows && !page.savedAt) history.replaceState({ confirmedAt }, "");
}

function ageSentence(words) {
  if (page.savedAt) return page.revision ? words.revision : words.plain;
  const ageMs = Date.now() - confirmedAt;
  if (follows && unreachable) return words.unreachable;
  if (follows) return ageMs > FOLLOWED_MS ? words.open : "";
  return ageMs > UNFOLLOWED_MS && document.querySelector("[data-released]") ? words.open : "";
}

function showAge() {
  const banner = document.getElementById("offline");
  const text = fill(ageSentence(banner.dataset), { age: age(confirmedAt), number: page.revision });
  // A screen reader would read it out at each tick.
  if (banner.textContent !== text) banner.textContent = text;
  banner.hidden = !text;
}

// A page is never reloaded under someone's hands.
export function reload() {
  if (follows ? typedIn : hasForm()) return;
  unlessLeaving(() => location.reload());
}

// The page is known to be out of date, and cannot be mended in place.
function outdate() {
  const link = document.getElementById("outdated");
  link.textContent = link.dataset.words;
  link.hidden = false;
  page.outdated = "";
  reload();
}

// Two pages with the same shape differ only within their parts. A form belongs to the revision that it was drawn for.
function shapeOf(root) {
  const { stamp = "", revision } = root.documentElement.dataset;
  const releaseReaderAndLanguage = stamp.split("/").slice(0, 3);
  const names = partsOf(root).map((part) => part.dataset.part);
  return JSON.stringify([releaseReaderAndLanguage, names, hasForm() && revision]);
}

function replacePart(old, fresh) {
  // A tick was given to what its section said, and goes if that has changed.
  const meaning = (input) => `${input.value} ${input.closest("section")?.textContent}`;
  const ticked = [...old.querySelectorAll("input:checked")].map(meaning);
  for (const input of fresh.querySelectorAll("[type=checkbox]")) input.checked = ticked.includes(meaning(input));
  const opened = [...old.querySelectorAll("details[open] > summary")].map((summary) => summary.textContent);
  for (const summary of fresh.querySelectorAll("summary")) {
    summary.parentElement.open = opened.includes(summary.textContent);
  }
  old.replaceWith(fresh);
  // A parsed script never runs, and a plan may be the page's first.
  for (const script of fresh.querySelectorAll("script[src]")) import(script.src).catch(console.warn);
}

function takeOver(fresh) {
  const freshParts = partsOf(fresh);
  let changed = Boolean(page.savedAt);
  partsOf(document).forEach((part, index) => {
    if (part.dataset.digest === freshParts[index].dataset.digest) return;
    replacePart(part, freshParts[index]);
    changed = true;
  });
  Object.assign(page, fresh.documentElement.dataset);
  document.title = fresh.title;
  delete page.savedAt;
  // Scripts lay this phone's own state over the new parts. `lastWrite` has moved even if no part has.
  dispatchEvent(new Event(changed ? "followed" : "confirmed"));
}

function confirm() {
  confirmedAt = Date.now();
  delete page.outdated;
  document.getElementById("outdated").hidden = true;
  noteTheTime();
}

// Rejects unless the answer is FieldQA's own and whole. Its `html` is empty if the page is up to date.
async function fetchPage(signal) {
  const address = new URL(location);
  const headers = { ...BACKGROUND };
  if (follows) headers["X-FieldQA-Known"] = page.stamp;
  // The plain card is the one that the server has in its cache.
  if (page.card) address.search = "";
  const redirect = follows ? "error" : "follow";
  const response = await fetch(address, { signal, cache: "no-store", headers, redirect });
  const { status } = response;
  if (!response.headers.has("X-FieldQA") || status === 429 || status >= 500) throw new Error("No answer");
  if (status === 204) return "";
  const html = await response.text();
  if (!html.includes("</html>")) throw new Error("The page broke off");
  return html;
}

async function ask() {
  const html = await within(TIMEOUT_S, fetchPage);
  if (!follows) return reload();
  if (html) {
    // Another page's styles would be parsed too, and this page's policy may forbid them.
    const fresh = new DOMParser().parseFromString(html.replace(/<style>.*?<\/style>/s, ""), "text/html");
    if (shapeOf(fresh) !== shapeOf(document)) return outdate();
    takeOver(fresh);
  } else if (page.savedAt) {
    delete page.savedAt;
    dispatchEvent(new Event("followed"));
  }
  confirm();
}

function hasReasonToAsk() {
  if (follows) return true;
  // What stands in for a page that needs signal may be the answer to a form, which a reload would send again.
  return Boolean(page.savedAt) && !hasForm() && !("posted" in page);
}

export async function check() {
  if (document.hidden) return;
  showAge();
  if (!hasReasonToAsk()) return;
  askAgain = asking;
  if (asking) return;
  asking = true;
  askedAt = Date.now();
  try {
    await ask();
    unreachable = false;
  } catch {
    unreachable = true;
  }
  asking = false;
  showAge();
  if (askAgain) check();
}

function tick() {
  const eager = unreachable || page.savedAt;
  if (!asking && (eager || Math.abs(Date.now() - askedAt) >= ASK_EVERY_MS)) check();
  else showAge();
}

addEventListener("input", ({ target }) => (typedIn ||= Boolean(target.closest("form[method=post]"))));
addEventListener("submit", ({ target }) => (typedIn ||= target.method === "post"));
addEventListener("online", check);
addEventListener("pageshow", (event) => event.persisted && check());
document.addEventListener("visibilitychange", check);
setInterval(tick, RETRY_MS);
page.following = "";
noteTheTime();
showAge();
if (!page.savedAt && Date.now() - confirmedAt > RETRY_MS) check();
