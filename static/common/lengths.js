// Lengths as people and calipers type them. It reads the usual forms; the server's parser reads more.

const MM_PER_INCH = 25.4;
const NUMBER = /^(?:(?:(\d+)[ -]+)?(\d+) ?\/ ?(\d+)|(\d*[.,]?\d+))\.? ?-?(mm|in|inch|inches|pulg|")?\.?$/;
const GAUGE = /^(\d+) ?(?:ga|gage|gauge)\.?$/;

// Lower case, plain marks and single spaces, with no plus sign. "1½" becomes "1 1/2".
function tidy(typed) {
  return typed
    .replace(/[¼-¾⅐-⅞]/g, " $&")
    .replace(/[”“″]|[’‘′']{2}/g, '"')
    .replace(/[−–—]/g, "-")
    .normalize("NFKC")
    .replace(/⁄/g, "/")
    .replace(/\s+/g, " ")
    .replace(/^ ?\+/, "")
    .trim()
    .toLowerCase();
}

// Returns the number, and "mm" or "in" if a unit was typed. Undefined for anything that it cannot read.
function read(typed) {
  const [, whole, above, below, decimal, stated] = tidy(typed).match(NUMBER) ?? [];
  const unit = stated && (stated === "mm" ? "mm" : "in");
  if (decimal) return { number: Number(decimal.replace(",", ".")), unit };
  // "11/2" is more likely a mistyped 1 1/2 than five and a half.
  if (above && Number(above) < Number(below)) return { number: Number(whole ?? 0) + above / below, unit };
  return undefined;
}

export function millimetres(typed, usualUnit = "mm") {
  const length = read(typed);
  if (!length) return undefined;
  if ((length.unit ?? usualUnit) === "mm") return length.number;
  return Number((length.number * MM_PER_INCH).toFixed(9));
}

// Returns a support's thickness in inches, and in words that have their unit. Undefined unless it is believable.
export function thickness(typed, { unit, believable, gauges }) {
  const words = typed.trim();
  const gauge = tidy(typed).match(GAUGE)?.[1];
  if (gauge) return gauges[gauge] && { inches: gauges[gauge], words };
  const inches = millimetres(typed, unit) / MM_PER_INCH;
  if (!(believable[0] <= inches && inches <= believable[1])) return undefined;
  return { inches, words: read(typed).unit ? words : `${words} ${unit}` };
}
