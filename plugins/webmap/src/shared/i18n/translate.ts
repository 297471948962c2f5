import { ApiError } from "../util/api";
import { language } from "../util/preferences";
import { isolate } from "../util/text";
import { phrases } from "./phrases";
import { terms } from "./terms";

export type Phrase = keyof typeof phrases;

/** A text that is kept in the state. It is a function, so that it follows a change of language. */
export type Message = () => string;

/** The Persian text comes first, and the English text second. */
type Translations = readonly [string, string];

const inPageLanguage = (texts: Translations) => texts[language.value === "fa" ? 0 : 1];

/** Returns a phrase in the page's language. Each {} in the phrase is replaced by the next value. */
export function translate(phrase: Phrase, ...values: string[]): string {
  return inPageLanguage(phrases[phrase]).replace(/\{\}/g, () => values.shift() ?? "");
}

/** Returns the name of one of the server's values. A value that the page does not know is returned unchanged. */
export function term(group: keyof typeof terms, value: string): string {
  const known: Record<string, Translations> = terms[group];
  const texts = Object.hasOwn(known, value) ? known[value] : undefined;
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
  return failure instanceof ApiError ? isolate(failure.message) : translate("no_answer");
}
