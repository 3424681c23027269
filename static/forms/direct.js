// Sends a record from its form, when the phone's store cannot keep it. Until it has all arrived, the page holds it.

import * as drafts from "./drafts.js";
import * as outcome from "./outcome.js";
import * as photos from "./photos.js";
import * as post from "../outbox/post.js";

// The server shows these best, on the form itself.
const FOR_MENDING = [409, 422];

function postPlainly(form, who) {
  form.elements.csrf_token.value = who.csrf;
  photos.attach(form);
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "action", value: "save" }));
  HTMLFormElement.prototype.submit.call(form);
}

// Returns why the others did not arrive, if any did not.
async function sendPhotos(item, who, owed) {
  const reasons = [];
  let count = Object.keys(owed).length;
  for (const [sha256, url] of Object.entries(owed)) {
    outcome.notSaved("photosGoing", { count });
    const bytes = await photos.chosen.get(sha256)?.arrayBuffer();
    const answer = bytes && (await post.photo(item, who, url, bytes).catch(() => null));
    if (answer?.receipt === sha256) count -= 1;
    else reasons.push(answer?.error?.message ?? "");
  }
  return reasons;
}

// Returns the record's page once all of it has arrived.
export async function sendDirectly(entry) {
  const item = entry.item();
  item.fields.push(["directly", "yes"]);
  let who, answer;
  try {
    who = await post.session(5);
    answer = await post.record(item, who, 10);
  } catch {
    return outcome.notSaved("needsSignal");
  }
  if (FOR_MENDING.includes(answer.status)) return postPlainly(entry.form, who);
  if (answer.receipt !== item.id) return outcome.notSaved("refused", { status: answer.status, reason: answer.error?.message ?? answer.status });
  outcome.putAway(entry.form);
  const reasons = await sendPhotos(item, who, answer.photos);
  if (reasons.length) return outcome.notSaved("photosLeft", { count: reasons.length, reason: reasons[0] });
  drafts.outdate(item.id);
  outcome.panel("failed").hidden = true;
  return answer.page;
}
