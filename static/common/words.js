// The server translates every sentence. These fill in what only the phone knows.

export const fill = (sentence, values) => sentence.replace(/\[(\w+)]/g, (_, name) => values[name]);

export function age(time) {
  const minutes = Math.max(0, Math.round((Date.now() - new Date(time)) / 60_000));
  const [count, unit] = minutes < 120 ? [minutes, "minute"] : minutes < 2880 ? [minutes / 60, "hour"] : [minutes / 1440, "day"];
  return new Intl.NumberFormat(document.documentElement.lang, { style: "unit", unit, unitDisplay: "long" }).format(Math.floor(count));
}

// Unsent since yesterday. Safari may erase what a site has stored after seven days without a visit.
export const isOld = (item) => !item.again && Date.now() - new Date(item.madeAt) > 86_400_000;
