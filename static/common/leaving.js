// On a weak signal the next page is slow to come, and a page that reloads or moves on by itself would cancel it.

// Not every link leaves the page, a download for one, so the wait has an end.
const PATIENCE_MS = 30_000;
let until = 0;

export function leave() {
  until = performance.now() + PATIENCE_MS;
}

// For whatever takes the page elsewhere without being asked.
export function unlessLeaving(move) {
  if (performance.now() < until) return;
  leave();
  move();
}

addEventListener("click", (event) => !event.defaultPrevented && event.target.closest("a[href]:not([href^='#'], [download], [target])") && leave());
addEventListener("submit", (event) => !event.defaultPrevented && leave());
addEventListener("pageshow", (event) => event.persisted && (until = 0));
