import { language } from "./preferences";
import { phrases } from "./phrases";
import { terms } from "./terms";

export type Phrase = keyof typeof phrases;

/** Persian, then English. */
export type Pair = readonly [string, string];

const choose = (pair: Pair) => pair[language.value === "fa" ? 0 : 1];

/** Each {} in the phrase takes the next value. */
export function say(phrase: Phrase, ...values: string[]): string {
  return choose(phrases[phrase]).replace(/\{\}/g, () => values.shift() ?? "");
}

/** The name of one of the server's values; one that this page does not know is shown as it came. */
export function term(group: keyof typeof terms, value: string): string {
  const pairs: Record<string, Pair> = terms[group];
  const pair = Object.hasOwn(pairs, value) ? pairs[value] : undefined;
  return pair ? choose(pair) : value;
}
