import { ApiError } from "../util/api";
import { language } from "../util/preferences";
import { isolate } from "../util/text";
import { phrases } from "./phrases";
import { findTerm, type Translations } from "./terms";

export type Phrase = keyof typeof phrases;

/** A text that is kept in the state. It is a function, so that it follows a change of language. */
export type Message = () => string;

const inPageLanguage = (texts: Translations) => texts[language.value === "fa" ? 0 : 1];

/**
 * Returns a function that gives a phrase of the table in the page's language. Each {} in the phrase is replaced
 * by the next value.
 */
export function translator<Key extends string>(
  table: Record<Key, Translations>,
): (phrase: Key, ...values: string[]) => string {
  return (phrase, ...values) => inPageLanguage(table[phrase]).replace(/\{\}/g, () => values.shift() ?? "");
}

export const translate = translator(phrases);

/** Returns the name of one of the server's values. A value that data/terms.csv lacks is returned unchanged. */
export function term(group: string, value: string): string {
  const texts = findTerm(group, value);
  return texts ? inPageLanguage(texts) : value;
}

/** A member that the server sends twice: `name` is in English and `name_fa` is in Persian. */
export type Bilingual<Name extends string, Text = string> = Record<Name | `${Name}_fa`, Text>;

/** Returns a bilingual member of a reply in the page's language. */
export function localized<Name extends string, Reply extends Bilingual<Name, unknown>>(
  reply: Reply,
  name: Name,
): Reply[Name] {
  return reply[language.value === "fa" ? (`${name}_fa` as const) : name] as Reply[Name];
}

export function describeFailure(failure: unknown): string {
  if (!(failure instanceof ApiError)) return translate("no_answer");
  // A proxy's error has no Persian text.
  return isolate(inPageLanguage([failure.messageFa || translate("server_failed"), failure.message]));
}
