// These decide how units and incidents look on the map. They know nothing of MapLibre.
import { formatAge, formatDigits, formatNumber } from "../../shared/i18n/format";
import { term, translate } from "../../shared/i18n/translate";
import { type LonLat, numberOf, type Properties, textOf, timeOf } from "../../shared/model/features";
import { type Stack, stackUp } from "../../shared/model/stacks";
import type { Unit } from "../../shared/model/unit";
import { incidentSymbol, stackSymbol, unitSymbol } from "../../shared/symbols/catalogue";
import { isolateCode } from "../../shared/util/text";
import { mapText } from "../phrases/map";

export type PlacedUnit = Unit & { position: LonLat };

/** A larger stack has only its count. To name some of its units would say that the others are not there. */
const mostNamedInStack = 2;

/** GPS gives a parked vehicle a speed of a few km/h. */
const parkedKmh = 8;

/** A stack is drawn where its first unit is. A parked live unit comes first, so a passing one does not drag it along. */
export function stackUnits(units: PlacedUnit[], zoom: number): Stack<PlacedUnit>[] {
  const order = ({ trust, properties }: Unit) => {
    if (trust !== "live") return 2;
    return (numberOf(properties.speed) ?? 0) > parkedKmh ? 1 : 0;
  };
  return stackUp(
    [...units].sort((a, b) => order(a) - order(b)),
    zoom,
  );
}

/** Returns a unit's code, and under it the age of a position that is not live. */
function unitLabel(unit: Unit, now: number): string {
  if (unit.trust === "live" || unit.time === null) return isolateCode(unit.code);
  const age = now - unit.time;
  const ageText = age < 60_000 ? translate("under_a_minute") : formatAge(age);
  return `${isolateCode(unit.code)}\n${term("trust", unit.trust)} · ${ageText}`;
}

/** Returns what the map draws for one unit, or for several that lie on each other. */
export function unitMarker(stack: Stack<Unit>, now: number): Properties {
  const [first] = stack;
  const live = stack.every(({ trust }) => trust === "live");
  const isNamed = stack.length <= mostNamedInStack;
  const label = isNamed ? stack.map((unit) => unitLabel(unit, now)).join("\n") : "";
  const common = { code: first.code, count: stack.length, live, label };
  if (stack.length > 1) return { ...common, symbol: stackSymbol(stack) };
  const heading = live ? numberOf(first.properties.heading) : null;
  const pointer = heading !== null && { heading, pointer: `pointer/${first.status}` };
  return { ...common, symbol: unitSymbol(first), ...pointer };
}

export function waitingText(milliseconds: number): string {
  const minutes = Math.floor(milliseconds / 60_000);
  if (minutes < 1) return mapText("waiting");
  if (minutes < 120) return mapText("minutes", formatNumber(minutes));
  return mapText("hours", formatNumber(Math.floor(minutes / 60)));
}

/** Where incidents overlap, the one with the higher `rank` is on top: those that wait, and then the more urgent. */
export function incidentMarker(incident: Properties, now: number): Properties {
  const code = textOf(incident.code);
  const priority = numberOf(incident.priority) ?? 1;
  const waitingSince = timeOf(incident.waiting_since);
  const waiting = waitingSince === null ? "" : waitingText(now - waitingSince);
  return {
    code,
    waiting: waiting !== "",
    rank: (waiting ? 10 : 0) - priority,
    symbol: incidentSymbol(priority, formatDigits(code), waiting),
  };
}
