// A measurement against limits that the server sent. The server's verdict is the one on record.

import { millimetres } from "../common/lengths.js";

const WORST_FIRST = ["unreadable", "unbelievable", "under_driven", "over_driven"];

export function verdict(texts, window, believable) {
  const verdicts = texts.map((text) => {
    const mm = millimetres(text);
    if (mm === undefined) return "unreadable";
    if (!(believable[0] <= mm && mm <= believable[1])) return "unbelievable";
    return mm > window[1] ? "under_driven" : mm < window[0] ? "over_driven" : "ok";
  });
  return WORST_FIRST.find((worst) => verdicts.includes(worst)) ?? "ok";
}

// `least` and the limits of `welds` are in inches.
export function weldVerdict(text, least, welds) {
  const inches = millimetres(text, welds.unit) / 25.4;
  if (Number.isNaN(inches)) return "unreadable";
  if (!(welds.believable[0] <= inches && inches <= welds.believable[1])) return "unbelievable";
  return inches < least - welds.tolerance ? "undersized" : "ok";
}

export const isRefused = (name) => name === "unreadable" || name === "unbelievable";
export const badge = (name) => document.querySelector(`template[data-verdict="${name}"]`).content.cloneNode(true);
