import { formatAge } from "../../shared/i18n/format";
import { term, translate } from "../../shared/i18n/translate";
import { type ItemRef, type Properties, textOf, timeOf } from "../../shared/model/features";
import type { Unit } from "../../shared/model/unit";

/** Returns what a dispatcher must know before relying on a unit's marker. */
export function unitWarnings({ properties, trust, time }: Unit, now: number): string[] {
  const age = formatAge(now - (time ?? now));
  const reason = term("reason", textOf(properties.reason));
  return [
    properties.quality === "suspect" && translate("note_suspect", reason),
    trust === "suspect" && translate("note_trusted", age),
    trust === "stale" && translate("note_stale", age),
    trust === "missing" && translate("note_missing"),
    properties.manual === true && translate("note_manual", age),
    properties.quality === "no_fix" && !!properties.heard && translate("note_no_fix"),
    properties.quality === "corrected" && translate("note_corrected", reason),
    !properties.registered && translate("note_unregistered"),
  ].filter((warning) => warning !== false);
}

export function assetWarnings(layer: ItemRef["layer"], properties: Properties, now: number): string[] {
  const time = timeOf(properties.time);
  const warnings = {
    hydrants: [
      properties.state === "out_of_service" && translate("note_broken"),
      properties.special_wrench === true && translate("note_wrench"),
      !properties.state && translate("note_state_unknown"),
    ],
    maritime: [
      properties.beacon === "active" && translate("note_distress"),
      properties.stale === true &&
        (time === null ? translate("note_missing") : translate("note_stale", formatAge(now - time))),
    ],
  };
  return layer === "hydrants" || layer === "maritime"
    ? warnings[layer].filter((warning) => warning !== false)
    : [];
}
