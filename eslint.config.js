import js from "@eslint/js";
import globals from "globals";

// Libraries that pages load as plain scripts.
const libraries = { L: "readonly", protomapsL: "readonly" };

export default [
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["static/js/**"], languageOptions: { globals: { ...globals.browser, ...libraries } } },
  { files: ["static/js/field/worker.js"], languageOptions: { globals: globals.serviceworker } },
  { files: ["tests/js/**"], languageOptions: { globals: globals.node } },
];
