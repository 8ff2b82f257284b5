import js from "@eslint/js";
import html from "eslint-plugin-html";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  // The browser tests' pages and helpers are classic scripts, whose functions are called from outside.
  { files: ["gateway/tests/e2e/browser/**/*.{html,js}"], plugins: { html }, languageOptions: { sourceType: "script" } },
];
