import type { LonLat } from "../../../shared/model/features";
import type { Incident } from "../../../shared/model/incident";
import type { Place } from "../../../shared/model/places";
import { parsePosition } from "../../../shared/model/position";
import { latinDigits, splitList } from "../../../shared/util/text";
import { placeAt } from "./place_box";

/** The fields of an incident, with the names and in the form that the server takes. */
export type IncidentFields = Record<string, string>;

/** Everything in the call form, as plain data that a draft can keep. */
export interface CallValues {
  location: { text: string; place: Place | null };
  /** `search` holds the letters that were typed to find a scenario. It is empty once one is chosen. */
  scenario: { id: string; search: string };
  floors: string;
  height: string;
  /** It is empty while the scenario's own priority applies. */
  priority: string;
  facts: readonly string[];
  /** The needs that the dispatcher has added to those of the scenario, such as "1 ambulance". */
  extraNeeds: readonly string[];
  stages: readonly LonLat[];
  address: string;
  callerName: string;
  callerPhone: string;
}

/** Returns the values of a stored incident. Null gives those of an empty form. */
export function valuesOf(incident: Incident | null): CallValues {
  const facts = splitList(incident?.facts ?? "", ",");
  const measure = (prefix: string) =>
    facts.find((fact) => fact.startsWith(prefix))?.slice(prefix.length) ?? "";
  const place = incident && placeAt([incident.lon, incident.lat], "stored");
  return {
    location: { text: place?.name ?? "", place },
    scenario: { id: incident?.scenario ?? "", search: "" },
    floors: measure("floors="),
    height: measure("height="),
    priority: String(incident?.priority ?? ""),
    facts: facts.filter((fact) => !/^(floors|height)=/.test(fact)),
    extraNeeds: splitList(incident?.extra ?? "", ";"),
    stages: splitList(incident?.stages ?? "", ";")
      .map(parsePosition)
      .filter((stage) => stage !== null),
    address: incident?.address ?? "",
    callerName: incident?.caller_name ?? "",
    callerPhone: incident?.caller_phone ?? "",
  };
}

/** Returns the values that differ from `base`. */
export function editsOf(values: CallValues, base: CallValues): Partial<CallValues> {
  const isEdited = (name: keyof CallValues) => JSON.stringify(values[name]) !== JSON.stringify(base[name]);
  return Object.fromEntries(Object.entries(values).filter(([name]) => isEdited(name as keyof CallValues)));
}

/** Returns the fields that a recommendation depends on, or null until there is a place and a scenario. */
export function callOf(values: CallValues): IncidentFields | null {
  const { place } = values.location;
  if (!place || !values.scenario.id) return null;
  // A comma separates the facts, so a decimal comma must not reach them.
  const measures = (["floors", "height"] as const)
    .filter((name) => values[name].trim())
    .map((name) => `${name}=${latinDigits(values[name].trim()).replace(/[٫,/]/g, ".")}`);
  return {
    scenario: values.scenario.id,
    lat: String(place.lat),
    lon: String(place.lon),
    facts: [...values.facts, ...measures].join(),
    extra: values.extraNeeds.join("; "),
    stages: values.stages.map(([lon, lat]) => `${lat},${lon}`).join(";"),
  };
}

export function fieldsOf(values: CallValues): IncidentFields {
  return {
    ...callOf(values),
    ...(values.priority ? { priority: values.priority } : {}),
    address: values.address.trim(),
    caller_name: values.callerName.trim(),
    caller_phone: values.callerPhone.trim(),
  };
}

/** Returns the fields to send so that a stored incident gets these values. */
export function changedFields(values: CallValues, stored: CallValues): IncidentFields {
  const [fields, storedFields] = [fieldsOf(values), fieldsOf(stored)];
  const names = Object.keys(fields).filter((name) => fields[name] !== storedFields[name]);
  // The server takes a latitude only with a longitude, and resets the priority if a scenario comes without one.
  if (names.includes("lat") || names.includes("lon")) names.push("lat", "lon");
  if (names.includes("scenario")) names.push("priority");
  return Object.fromEntries(Object.entries(fields).filter(([name]) => names.includes(name)));
}
