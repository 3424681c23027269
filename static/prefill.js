// Offline, a form comes from the cache without what its address asked for. This fills that in.

const query = new URLSearchParams(location.search);
const form = document.querySelector("form[data-outbox]");

if (form && document.documentElement.dataset.savedAt && query.has("flange")) {
  const spare = document.getElementById("spare-support");
  const flange = spare?.querySelector('[name$=".flange_min_in"]') ?? form.elements.flange_in;
  if (flange) flange.value = query.get("flange");
  if (form.elements.fastener && query.has("fastener")) form.elements.fastener.value = query.get("fastener");
  if (spare) {
    spare.open = form.querySelector("[name=about][value=steel]").checked = true;
    form.elements.reason.value = spare.dataset.reason.replace("[flange]", query.get("flange"));
    for (const list of spare.querySelectorAll("select")) list.required = true;
  }
}
