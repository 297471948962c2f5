import { type Child, element } from "../core/dom";
import { formatNumber, formatTime } from "../core/format";
import { terms } from "../core/terms";
import { term } from "../core/words";
import type { Facts, LonLat } from "../model/features";
import { codeText, ownText } from "./entry";

/** The heading, the notes or the code's meaning say these already. */
const saidElsewhere = new Set(
  `code name kind status stale age_s quality reason manual registered special_wrench province province_name
   municipality municipality_name class class_name number region region_name zone base centre_name unit_type
   mmsi_type mid`.split(/\s+/),
);
const times = new Set(["time", "heard", "status_time", "inspected"]);
const codes = new Set(["station", "crew", "device", "phone", "position"]);
const choices = new Set(["state", "mounting", "beacon"]);

function valueOf(field: string, value: string | number | boolean): Child[] {
  if (typeof value === "boolean" || choices.has(field)) return [term("value", String(value))];
  // A column of the operator's own may be an identifier or need every decimal, so it is shown as it is.
  if (typeof value === "number") return [field in terms.field ? formatNumber(value) : ownText(String(value))];
  if (times.has(field)) return [formatTime(Date.parse(value))];
  return codes.has(field) ? value.split(";").flatMap((code) => [codeText(code), " "]) : [ownText(value)];
}

/** The rows of a description list: the known fields in their order, then the operator's own columns. */
export function factRows(given: Facts, position: LonLat | null): HTMLElement[] {
  const facts: Facts = { ...given };
  if (position) facts.position = `${position[1].toFixed(5)}, ${position[0].toFixed(5)}`;
  const fields = new Set([...Object.keys(terms.field), ...Object.keys(facts)]);
  return [...fields].flatMap((field) => {
    const value = facts[field];
    if (value === null || value === undefined || value === "" || saidElsewhere.has(field)) return [];
    return [element("dt", {}, ownText(term("field", field))), element("dd", {}, ...valueOf(field, value))];
  });
}
