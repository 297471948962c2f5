import js from "@eslint/js";
import typescript from "typescript-eslint";

const markupMessage = "Users' text must stay text, so build elements with JSX.";

const pages = {
  regex: "^(\\.\\./)+(desk|crew|admin|inspect)/",
  message: "Only a page itself may use its code. What two pages need belongs in shared.",
};
const mapCode = { group: ["maplibre-gl", "**/map/*"], message: "Only the map's folders may use the map." };
const panels = { group: ["**/panels/**"], message: "The map reaches the panels only through the state." };
const views = {
  regex: "^(preact|@preact/signals$)|/(components|panels)/|/painter$",
  message: "The model and the state must not depend on what draws them.",
};

const forbidImports = (files, ...patterns) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

export default [
  js.configs.recommended,
  ...typescript.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTML"].map((property) => ({
          property,
          message: markupMessage,
        })),
      ],
      "no-restricted-syntax": [
        "error",
        { selector: "JSXAttribute[name.name='dangerouslySetInnerHTML']", message: markupMessage },
      ],
    },
  },
  // For a file that matches several of these, the last one applies.
  forbidImports(["src/**/*.{ts,tsx}"], pages),
  forbidImports(["src/shared/**/*.{ts,tsx}"], pages, mapCode),
  forbidImports(["src/shared/{model,i18n,util,offline}/*.ts"], pages, mapCode, views),
  forbidImports(["src/*/state/**/*.ts"], pages, mapCode, views),
  forbidImports(["src/*/panels/**/*.{ts,tsx}"], pages, mapCode),
  forbidImports(["src/*/map/**/*.{ts,tsx}"], pages, panels),
  {
    files: ["src/shared/model/*.ts", "src/*/state/**/*.ts"],
    rules: { "no-restricted-globals": ["error", "document", "window"] },
  },
  {
    files: ["test/*.ts"],
    rules: {
      "@typescript-eslint/no-floating-promises": [
        "error",
        { allowForKnownSafeCalls: [{ from: "package", package: "node:test", name: "test" }] },
      ],
    },
  },
];
