import { Cell } from "./signal";

/** Storage may be forbidden or full; a choice then lasts only as long as the page. */
function withStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

/** A choice kept in this browser. The address overrides it: /map?lang=en&theme=dark. */
export function preference<T extends string>(name: string, choices: readonly T[], usual: T): Cell<T> {
  const key = `didban.${name}`;
  const wanted = new URLSearchParams(location.search).get(name) ?? withStorage((kept) => kept.getItem(key));
  const cell = new Cell(choices.find((choice) => choice === wanted) ?? usual);
  cell.on((choice) => withStorage((kept) => kept.setItem(key, choice)));
  return cell;
}

export const language = preference("lang", ["fa", "en"], "fa");

export const theme = preference(
  "theme",
  ["light", "dark"],
  matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
);
