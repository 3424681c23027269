// A flange's thickness in inches, from a plain decimal or fraction. Anything else is left to the server's parser.

export function inchesOf(typed, usualUnit) {
  const [, number, below, stated] = typed.match(/^(\d*[.,]?\d+|\d+(?=\/))(?:\/(\d+))?\s*(mm|in|")?$/i) ?? [];
  if (!number) return undefined;
  if (below && !(/^\d+$/.test(number) && Number(number) < Number(below))) return undefined;
  const unit = (stated ?? usualUnit).toLowerCase();
  return Number(number.replace(",", ".")) / Number(below ?? 1) / (unit === "mm" ? 25.4 : 1);
}
