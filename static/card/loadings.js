// Draws a cartridge setting and a Stop as the macros in `card/parts.html` do, for what only this phone knows.

import { fill } from "../common/words.js";

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function setting({ words }, { color, power }) {
  const swatch = element("span", `swatch ${color}`);
  swatch.setAttribute("aria-hidden", "true");
  return element("span", "whole", swatch, fill(words.setting, { color: words.colors[color], power }));
}

// Returns a line for each group of tools that take the same setting.
export function loadings(data, shots) {
  const groups = new Map();
  for (const { tool, load } of shots) {
    const key = JSON.stringify([load.color, load.power, load.basis]);
    if (!groups.has(key)) groups.set(key, { load, tools: new Set() });
    groups.get(key).tools.add(tool);
  }
  return [...groups.values()].map(({ load, tools }) => {
    const names = [...tools].join(` ${data.words.or} `);
    return element("p", "loading", element("strong", "", `${names} `, setting(data, load)), " ", element("small", "", load.basis));
  });
}

export function setQuery(link, values) {
  const url = new URL(link.getAttribute("href"), location);
  for (const [name, value] of Object.entries(values)) if (value) url.searchParams.set(name, value);
  link.href = url;
}

export function noCartridge(fastener, flange) {
  const stop = document.getElementById("no-cartridge").content.cloneNode(true);
  setQuery(stop.querySelector("a"), { fastener, flange });
  return stop;
}
