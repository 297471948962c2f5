import js from "@eslint/js";
import typescript from "typescript-eslint";

const markup = "Users' text must stay text: build elements with core/dom.ts.";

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
          message: markup,
        })),
      ],
    },
  },
];
