// Small things that are worth remembering between pages, and do no harm when they are forgotten.

const here = new Map();

export function recall(name) {
  try {
    return localStorage.getItem(name) ?? here.get(name);
  } catch {
    return here.get(name);
  }
}

export function remember(name, text) {
  here.set(name, text);
  try {
    localStorage.removeItem(name);
    localStorage.setItem(name, text);
  } catch {
    // The storage is full or forbidden, so only this page knows.
  }
}
