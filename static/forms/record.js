// A field record's form, which is saved on the phone first.

import "./prefill.js";
import { start } from "./queued-form.js";
import { supported } from "../common/supported.js";

const form = document.querySelector("form[data-outbox]");

if (form && supported) start(form);
