import js from "@eslint/js";
import globals from "globals";

// These are older than the linter, and are left out.
const UNLINTED = [
  "app", "db", "drafts", "leaving", "live", "outbox", "phone", "photos", "plan", "platform", "prefill",
  "print", "progress", "queued-form", "readings", "record", "sha256", "shot", "shrink", "sw", "take-offline",
  "time-zone", "token", "transfer", "verdict", "words",
];

export default [
  { ignores: UNLINTED.map((name) => `static/${name}.js`) },
  js.configs.recommended,
  // Safari 15.4 parses no later syntax.
  { languageOptions: { ecmaVersion: 2022, globals: globals.browser } },
];
