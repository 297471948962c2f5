import { formatAge } from "../core/format";
import { say, term } from "../core/words";
import type { Subject } from "../model/desk";
import { type Facts, textOf, timeOf } from "../model/features";
import type { Unit } from "../model/unit";

/** What a dispatcher must know before relying on a unit's marker. */
export function unitNotes({ facts, trust, time }: Unit, now: number): string[] {
  const age = formatAge(now - (time ?? now));
  const reason = term("reason", textOf(facts.reason));
  return [
    facts.quality === "suspect" && say("note_suspect", reason),
    trust === "suspect" && say("note_trusted", age),
    trust === "stale" && say("note_stale", age),
    trust === "missing" && say("note_missing"),
    facts.manual === true && say("note_manual", age),
    facts.quality === "no_fix" && !!facts.heard && say("note_no_fix"),
    facts.quality === "corrected" && say("note_corrected", reason),
    !facts.registered && say("note_unregistered"),
  ].filter((note) => note !== false);
}

export function placeNotes(layer: Subject["layer"], facts: Facts, now: number): string[] {
  const time = timeOf(facts.time);
  const notes = {
    hydrants: [
      facts.state === "out_of_service" && say("note_broken"),
      facts.special_wrench === true && say("note_wrench"),
      !facts.state && say("note_state_unknown"),
    ],
    maritime: [
      facts.beacon === "active" && say("note_distress"),
      facts.stale === true &&
        (time === null ? say("note_missing") : say("note_stale", formatAge(now - time))),
    ],
  };
  return layer === "hydrants" || layer === "maritime" ? notes[layer].filter((note) => note !== false) : [];
}
