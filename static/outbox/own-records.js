// The records that this phone has saved and that a page does not show: those that wait, and those that the server
// received after it drew the page.

import * as db from "./db.js";
import * as outbox from "./outbox.js";
import { supported } from "../common/supported.js";

const page = document.documentElement.dataset;

// Returns them in the order in which the server takes them. `lastWrite` is the latest write that the page shows.
export async function notShown(lastWrite = page.lastWrite) {
  // An item that is received between the two reads is then in both, and never in neither.
  const waiting = await outbox.waiting();
  const sent = (await db.all("copies")).map((copy) => copy.item).sort((a, b) => a.arrival - b.arrival);
  const byId = new Map([...sent, ...waiting].map((item) => [item.id, item]));
  return [...byId.values()].filter((item) => !item.mark || item.lastWrite > Number(lastWrite));
}

// The server may have refused a photo of a record that it took.
export const counts = (item) => Boolean(item.mark) || !item.refused;

export const valuesOf = (item) => Object.fromEntries(item.fields);

// Calls `lay` with the records that the page does not show, now and whenever they or the page change.
export function watch(lay, lastWrite = () => page.lastWrite) {
  if (!supported) return;
  let latest = 0;
  async function run() {
    const turn = ++latest;
    const items = await notShown(lastWrite());
    if (turn === latest) lay(items);
  }
  const again = () => run().catch(console.warn);
  outbox.subscribe(() => document.hidden || again());
  for (const name of ["followed", "confirmed"]) addEventListener(name, again);
  addEventListener("pageshow", ({ persisted }) => persisted && again());
  document.addEventListener("visibilitychange", () => document.hidden || again());
  again();
}

// Returns the ids of the findings that a repair report names, or that an inspection re-checks.
export function findingsIn(item) {
  if (item.kind === "repair") {
    const alone = item.url.match(/\/findings\/([^/]+)$/)?.[1];
    return alone ? [alone] : item.fields.filter(([name]) => name === "repaired").map(([, id]) => id);
  }
  const values = valuesOf(item);
  const ticks = Object.keys(values).filter((name) => /^rechecks\.\d+\.put_right$/.test(name));
  return [values.recheck, ...ticks.map((name) => values[name.replace("put_right", "finding_id")])].filter(Boolean);
}

// Fills in a copy of the macro `own_record` for these items.
export function labelFor(items, label) {
  label.querySelector("[data-unsent]").hidden = items.every((item) => item.mark);
  label.dataset.own = "";
  return label;
}

export function removeLabels() {
  for (const label of document.querySelectorAll("[data-own]")) label.remove();
}
