// A stand-off against a window that the server sent. The server's verdict is the one on record.

export function verdict(texts, window, believable) {
  const verdicts = texts.map((text) => {
    if (!/^\d*[.,]?\d+$/.test(text.trim())) return "later";
    const mm = Number(text.replace(",", "."));
    if (mm < believable[0] || mm > believable[1]) return "unbelievable";
    return mm > window[1] ? "under_driven" : mm < window[0] ? "over_driven" : "ok";
  });
  return ["unbelievable", "under_driven", "over_driven", "later"].find((worst) => verdicts.includes(worst)) ?? "ok";
}

export const badge = (name) => document.querySelector(`template[data-verdict="${name}"]`).content.cloneNode(true);
