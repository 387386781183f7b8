import javascript from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  javascript.configs.recommended,
  ...typescript.configs.strictTypeChecked.map((rules) => ({ ...rules, files: ["**/*.ts"] })),
  // TypeScript already finds undefined names in these files, and unlike ESLint it knows the browser's globals.
  { files: ["frontend/*.js"], rules: { "no-undef": "off" } },
  {
    files: ["**/*.ts"],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
];
