// The requests that carry a record and its photos. Only FieldQA's own JSON is an answer: a Wi-Fi portal replies 200 to anything,
// or redirects it, perhaps to an address of which FieldQA itself knows nothing.

import { within } from "../common/deadline.js";

export class NoSignal extends Error {}

const SLOWEST_BYTES_A_SECOND = 5000;

async function ask(url, options, seconds) {
  const headers = { Accept: "application/json", ...options.headers };
  try {
    return await within(seconds, async (signal) => {
      const response = await fetch(url, { ...options, headers, signal, cache: "no-store", redirect: "error" });
      const { status } = response;
      if (response.headers.has("X-FieldQA")) return { status, run: response.headers.get("X-FieldQA-Run"), ...(await response.json()) };
      if (status === 413) return { status, byProxy: true };
      throw new Error("Not FieldQA");
    });
  } catch (error) {
    throw new NoSignal(error.message);
  }
}

// Who is signed in, a fresh CSRF token, the server's time, and which run of the server this is.
export async function session(seconds = 15) {
  const who = await ask("/session", {}, seconds);
  if (!who.csrf) throw new NoSignal(who.error?.message);
  return who;
}

// Two requests may each begin a session, and only one cookie is kept. So a token that is refused is renewed, once.
async function write(who, url, options, seconds) {
  const send = () => ask(url, { ...options, headers: { ...options.headers, "X-CSRFToken": who.csrf } }, seconds);
  const answer = await send();
  if (answer.error?.code !== "csrf") return answer;
  const now = await session(seconds);
  if (now.user !== who.user) return answer;
  who.csrf = now.csrf;
  return send();
}

export function fieldsOf(item) {
  const fields = [...item.fields, ["record_id", item.id], ["action", "save"], ["recorded_at", item.madeAt]];
  item.photos.forEach((sha256, index) => fields.push([`photos.${index}`, sha256]));
  // An imported record was timed by another phone's clock.
  if (!item.imported) fields.push(["sent_at", new Date().toISOString()]);
  return fields;
}

function headersFor(item) {
  const headers = { "X-FieldQA-Owner": item.owner || "installer" };
  if (item.imported) headers["X-FieldQA-Author"] = item.imported.owner || "installer";
  return headers;
}

export function record(item, who, seconds = 30) {
  return write(who, item.url, { method: "POST", headers: headersFor(item), body: new URLSearchParams(fieldsOf(item)) }, seconds);
}

export function photo(item, who, url, bytes) {
  return write(who, url, { method: "PUT", headers: headersFor(item), body: bytes }, 30 + bytes.byteLength / SLOWEST_BYTES_A_SECOND);
}

// Which of these marks and owners the server does not know.
export async function unknown(who, question) {
  const headers = { "Content-Type": "application/json" };
  const answer = await write(who, "/phone/check", { method: "POST", headers, body: JSON.stringify(question) }, 30);
  if (answer.status !== 200 || answer.run !== who.run) throw new NoSignal(answer.error?.message);
  return answer;
}
