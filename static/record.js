// A field record's form. Where the browser allows it, the record is saved on the phone first.

import * as photos from "./photos.js";
import "./prefill.js";

const form = document.querySelector("form[data-outbox]");

if (form && isSecureContext) {
  import("./queued-form.js").then(({ start }) => start(form));
} else if (form) {
  photos.onPick((file) => photos.show(`${file.name} ${file.size} ${file.lastModified}`, file));
  form.addEventListener("submit", () => photos.attach(form));
}
