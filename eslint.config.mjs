import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

const globals = [
  "AbortController",
  "AbortSignal",
  "Buffer",
  "console",
  "performance",
  "process",
  "URL",
];

export default defineConfig(
  js.configs.recommended,
  {
    languageOptions: { globals: Object.fromEntries(globals.map((name) => [name, "readonly"])) },
  },
  { files: ["tests/**/*.ts"], extends: [typescript.configs.strict] },
  {
    files: ["client/node/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
);
