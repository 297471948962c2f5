import { phrases } from "../../shared/i18n/phrases";
import { translator } from "../../shared/i18n/translate";
import { callPhrases } from "./call";
import { shiftPhrases } from "./shift";

/** Gives a phrase of the dispatcher's page, or one that all pages share. */
export const translate = translator({ ...phrases, ...callPhrases, ...shiftPhrases });
