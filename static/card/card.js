// The card: a typed thickness, and the scripts that lay this phone's own state over it.
// It has no static imports, since each would keep the page loading for one more round trip.

const page = document.documentElement.dataset;
const byId = (id) => document.getElementById(id);

// Returns whether it could be read.
async function chooseTyped(typed) {
  const { thickness } = await import("../common/lengths.js");
  const read = thickness(typed, JSON.parse(byId("flange").dataset.thicknesses));
  if (read) dispatchEvent(new CustomEvent("thickness-chosen", { detail: read }));
  return Boolean(read);
}

// A thickness in the address is chosen too: a kept card has no answer for it, and the server's lacks the phone's shots.
async function chooseFromTheAddress() {
  const typed = new URLSearchParams(location.search).get("flange")?.trim();
  if (!typed || (await chooseTyped(typed)) || !page.savedAt) return;
  byId("typed-flange").value = typed;
  byId("flange-note").textContent = byId("flange-note").dataset.unreadable;
  byId("flange-note").closest("details").open = true;
}

// The card's parts may be replaced at any time, so this holds on to no element.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.closest("#flange")) return;
  event.preventDefault();
  const read = await chooseTyped(form.elements.flange.value).catch(() => false);
  // The server reads more, and says what is wrong with the rest.
  if (!read) form.submit();
});

chooseFromTheAddress().catch(console.warn);
import("./news.js").catch(console.warn);
import("./card-outbox.js").catch(console.warn);
