// What to shoot in a thickness: the server's answer, moved on by the test fastenings that only this phone knows of.
// It compares settings by their order, as `engine/install/guidance.py` does. A browser test holds the two together.

import { thickness } from "../common/lengths.js";
import { recall, remember } from "../common/memo.js";
import { counts, valuesOf } from "../outbox/own-records.js";
import { verdict } from "../inspection/verdict.js";

const page = document.documentElement.dataset;
const MEMO = "last card";
// A nail that missed the steel, or stands on deck that is not clamped, says nothing about its cartridge.
const SAY_NOTHING_OF_POWER = ["placed", "clamped"];

// The card notes its data, since the kept copy of a form may be older than the card that leads to it.
export function noteCard(data) {
  remember(MEMO, JSON.stringify({ zone: page.zone, lastWrite: page.lastWrite, data }));
}

// Returns the data that a form is to use, and the latest write that it shows.
export function dataFor(form) {
  const card = page.savedAt && JSON.parse(recall(MEMO) ?? "null");
  if (card?.zone === page.zone) return card;
  return { data: JSON.parse(form.dataset.thicknesses), lastWrite: page.lastWrite };
}

export const bandOf = (data, inches) => data.bands.find(({ low, high }) => low <= inches && inches <= high);

function settingsLeft(data, { fastener, misses }) {
  const rank = ({ color, power }) => data.colors.indexOf(color) * data.powers.length + power;
  const ruledOut = (step, miss) => (miss.verdict === "under_driven" ? rank(step) <= rank(miss) : rank(step) >= rank(miss));
  const ladder = data.nails[fastener].colors.flatMap((color) => data.powers.map((power) => ({ color, power })));
  return ladder.filter((step) => !misses.some((miss) => ruledOut(step, miss)));
}

const isSame = (one, other) => one.color === other.color && one.power === other.power;

function afterAPass(data, shot, setting) {
  if (!data.nails[shot.fastener].colors.includes(setting.color)) return;
  shot.load = { ...setting, basis: data.words.proven };
  shot.proven = [shot.load, ...shot.proven];
  shot.misses = [];
}

function afterAMiss(data, shot, miss) {
  shot.misses = [...shot.misses, miss];
  shot.proven = shot.proven.filter((setting) => !isSame(setting, miss));
  const left = settingsLeft(data, shot);
  const step = miss.verdict === "under_driven" ? left[0] : left.at(-1);
  const proven = shot.proven.find((setting) => left.some((each) => isSame(each, setting)));
  shot.load = proven ?? { ...step, basis: data.words.afterAMiss };
  shot.stopped = !left.length;
}

// Returns this zone's test fastenings among the items, each with its thickness and its verdict.
export function madeIn(data, items) {
  const made = [];
  for (const item of items.filter((each) => each.kind === "test" && each.zone === page.zone && counts(each))) {
    const values = valuesOf(item);
    const flange = thickness(values.flange_in, { ...data, unit: values.shown_units === "SI" ? "mm" : "in" });
    const nail = data.nails[values.fastener];
    if (!flange || !nail || SAY_NOTHING_OF_POWER.includes(values.checks)) continue;
    const measured = verdict([values.standoff], nail.window, data.standoffs);
    if (measured === "ok" && values.checks !== "true") continue;
    made.push({ ...values, ...flange, power: Number(values.power), verdict: measured });
  }
  return made;
}

// Returns one for each approved nail, steel and tool, in the card's order. `made` is what `madeIn` returns.
export function shotsAt(data, inches, made) {
  const shots = (bandOf(data, inches)?.shots ?? []).map((shot) => ({ ...shot }));
  for (const { fastener, tool, steel, color, power, verdict: result, inches: madeAt } of made) {
    if (Math.abs(madeAt - inches) > data.tolerance) continue;
    const onThatSteel = shots.filter((shot) => shot.fastener === fastener && (!steel || shot.steel === steel));
    for (const shot of onThatSteel.filter((each) => each.tool === tool && !each.stopped)) {
      if (result === "ok") afterAPass(data, shot, { color, power });
      else if (result.endsWith("_driven")) afterAMiss(data, shot, { color, power, verdict: result });
    }
    // A Stop holds for every tool.
    const stopped = onThatSteel.some((shot) => shot.stopped);
    for (const shot of onThatSteel) Object.assign(shot, { amended: true }, stopped && { stopped, load: null });
  }
  return shots;
}

// A test that is under way comes first, then a setting that is proven.
function preference(shot) {
  if (shot.stopped) return 3;
  if (shot.misses.length) return 0;
  return shot.proven.length ? 1 : 2;
}

// Returns the shot that a test form opens with. A wish that no shot can meet is ignored.
export function firstShot(shots, wishes = {}) {
  let left = shots;
  for (const key of ["fastener", "steel", "tool"]) {
    const matching = left.filter((shot) => shot[key] === wishes[key]);
    if (matching.length) left = matching;
  }
  return [...left].sort((a, b) => preference(a) - preference(b))[0];
}
