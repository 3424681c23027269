import js from "@eslint/js";
import globals from "globals";

// These are older than the linter, and are left out.
const UNLINTED = [
  "app", "sw",
  "card/shot",
  "common/leaving", "common/platform", "common/sha256", "common/words",
  "forms/drafts", "forms/live", "forms/photos", "forms/prefill", "forms/queued-form", "forms/record", "forms/shrink",
  "forms/token",
  "inspection/readings", "inspection/verdict",
  "outbox/db", "outbox/outbox", "outbox/phone", "outbox/transfer",
  "pages/plan", "pages/print", "pages/progress", "pages/take-offline", "pages/time-zone",
];

export default [
  { ignores: UNLINTED.map((name) => `static/${name}.js`) },
  js.configs.recommended,
  // Safari 15.4 parses no later syntax.
  { languageOptions: { ecmaVersion: 2022, globals: globals.browser } },
];
