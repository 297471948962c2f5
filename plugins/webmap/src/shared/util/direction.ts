// Inside Persian text, a browser lays the groups of a telephone number or a code out from right to left. These
// functions add invisible marks that keep the groups as they were typed. The marks are for display only.
import { isolateCode, latinDigits } from "./text";

const marks = /[\u200e\u2066\u2069]/g;
const digit = "[0-9۰-۹٠-٩]";
const fireCode = `(?<!\\p{L})[ء-يپچژکگی]{2,3}-${digit}(?:${digit}|[*#])*`;
const numberGroups = `(?<![A-Za-z]-?|${digit})\\+?${digit}+(?:(?:[ .٫-]|, )${digit}+)+`;
const codeOrNumber = new RegExp(`(${fireCode})|${numberGroups}`, "gu");
const fewestPhoneDigits = 7;

/** Two short numbers with a space between them, as in «پلاک ۱۲ ۳ نفر», are two words and are read as such. */
function isOneNumber(groups: string): boolean {
  return !groups.includes(" ") || latinDigits(groups).replace(/\D/g, "").length >= fewestPhoneDigits;
}

export const withoutDirectionMarks = (text: string): string => text.replace(marks, "");

export function withDirectionMarks(text: string): string {
  return withoutDirectionMarks(text).replace(codeOrNumber, (found: string, code?: string) => {
    if (code) return isolateCode(code);
    if (!/[ -]/.test(found) || !isOneNumber(found)) return found;
    return `\u2066${found.replace(/[ -]/g, "\u200e$&")}\u2069`;
  });
}

/** Returns the place in a marked text that comes after `count` characters which are not marks. */
export function markedOffset(marked: string, count: number): number {
  let offset = 0;
  for (let seen = 0; seen < count && offset < marked.length; offset += 1) {
    if (withoutDirectionMarks(marked.charAt(offset))) seen += 1;
  }
  return offset;
}

export interface TypedText {
  text: string;
  caret: number;
}

/**
 * Reads a field that shows marks, after an edit of the given `inputType`. If Backspace or Delete has removed
 * only a mark, the character behind that mark is removed too, so that no key press seems to do nothing.
 */
export function readMarkedField(shown: TypedText, textBefore: string, inputType: string): TypedText {
  const text = withoutDirectionMarks(shown.text);
  const caret = withoutDirectionMarks(shown.text.slice(0, shown.caret)).length;
  if (text === textBefore && inputType === "deleteContentBackward" && caret > 0) {
    return { text: text.slice(0, caret - 1) + text.slice(caret), caret: caret - 1 };
  }
  if (text === textBefore && inputType === "deleteContentForward") {
    return { text: text.slice(0, caret) + text.slice(caret + 1), caret };
  }
  return { text, caret };
}
