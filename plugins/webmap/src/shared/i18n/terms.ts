import table from "../../../../../data/terms.csv";

/** The Persian text comes first, and the English text second. */
export type Translations = readonly [string, string];

function readTable(text: string): Map<string, Map<string, Translations>> {
  const groups = new Map<string, Map<string, Translations>>();
  for (const line of text.trim().split("\n").slice(1)) {
    const cells = [...line.matchAll(/(?:^|,)(?:"([^"]*)"|([^,]*))/g)].map((cell) => cell[1] ?? cell[2]);
    const [group = "", key = "", fa = "", en = ""] = cells;
    groups.set(group, (groups.get(group) ?? new Map<string, Translations>()).set(key, [fa, en]));
  }
  return groups;
}

const groups = readTable(table);

/** Returns the names of one of the server's values or fields, from the table that the server and QGIS use too. */
export const findTerm = (group: string, key: string): Translations | undefined => groups.get(group)?.get(key);

/** Returns the keys of a group in the order of the table. */
export const termKeys = (group: string): string[] => [...(groups.get(group)?.keys() ?? [])];
