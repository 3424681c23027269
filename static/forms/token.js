// A form that came from the cache, or stayed open for days, has a CSRF token of an earlier session.

import { session } from "../outbox/post.js";

export async function renewToken(form) {
  form.elements.csrf_token.value = (await session()).csrf;
}
