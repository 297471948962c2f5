import * as mdi from "@mdi/js";
import { formatDigits } from "../i18n/format";
import { type ItemRef, type Properties, textOf } from "../model/features";
import type { Trust, Unit } from "../model/unit";

interface StatusStyle {
  colour: string;
  glyph: string;
}

const unknownStatusStyle = { colour: "#64748b", glyph: mdi.mdiMinusThick };

/** Each status has a glyph of its own, so that colour is never the only sign. White is legible on every colour. */
const statusStyles: Record<string, StatusStyle> = {
  available: { colour: "#15803d", glyph: mdi.mdiCheckBold },
  at_base: { colour: "#0e7490", glyph: mdi.mdiHome },
  dispatched: { colour: "#a16207", glyph: mdi.mdiBell },
  en_route: { colour: "#d9480f", glyph: mdi.mdiFastForward },
  on_scene: { colour: "#c81e3a", glyph: mdi.mdiFlagVariant },
  transporting: { colour: "#7c3aed", glyph: mdi.mdiBed },
  at_hospital: { colour: "#2563eb", glyph: mdi.mdiHospital },
  out_of_service: { colour: "#3f3f46", glyph: mdi.mdiCloseThick },
};

export const statusStyle = (status: string): StatusStyle => statusStyles[status] ?? unknownStatusStyle;

interface PriorityStyle extends StatusStyle {
  /** The colour of the glyph and the number. */
  ink: string;
}

const mostUrgentStyle = { colour: "#e00000", ink: "#ffffff", glyph: mdi.mdiChevronTripleUp };

/** "draft" is the place of a call that is being taken, and "past" is an incident that is being replayed. */
const priorityStyles: Record<string, PriorityStyle> = {
  1: mostUrgentStyle,
  2: { colour: "#ff8c00", ink: "#000000", glyph: mdi.mdiChevronDoubleUp },
  3: { colour: "#ffd500", ink: "#000000", glyph: mdi.mdiChevronUp },
  4: { colour: "#fff3a3", ink: "#000000", glyph: mdi.mdiMinus },
  5: { colour: "#fff3a3", ink: "#000000", glyph: mdi.mdiChevronDown },
  draft: { colour: "#1d5fd6", ink: "#ffffff", glyph: mdi.mdiPhone },
  past: { colour: "#a21caf", ink: "#ffffff", glyph: mdi.mdiHistory },
};

export const priorityStyle = (priority: string): PriorityStyle => priorityStyles[priority] ?? mostUrgentStyle;

export const trustGlyphs: Partial<Record<string, string>> = {
  manual: mdi.mdiHandBackRight,
  stale: mdi.mdiTimerSand,
  suspect: mdi.mdiExclamationThick,
  missing: mdi.mdiHelp,
};

export const pictograms: Partial<Record<string, string>> = {
  fire: mdi.mdiFireTruck,
  aerial: mdi.mdiLadder,
  rescue: mdi.mdiLifebuoy,
  water_tanker: mdi.mdiWater,
  foam_tender: mdi.mdiChartBubble,
  hazmat: mdi.mdiBiohazard,
  breathing_air: mdi.mdiDivingScubaTank,
  cushion: mdi.mdiTrayArrowDown,
  fan: mdi.mdiFan,
  communications: mdi.mdiAccessPoint,
  ems: mdi.mdiAmbulance,
  physician: mdi.mdiStethoscope,
  other: mdi.mdiCar,
  motorcycle: mdi.mdiMotorbike,
  bus: mdi.mdiBusSide,
  boat: mdi.mdiFerry,
  aircraft: mdi.mdiHelicopter,
  fire_station: mdi.mdiFire,
  ems_base: mdi.mdiAsterisk,
  hospital: mdi.mdiHospitalBuilding,
  helipad: mdi.mdiHelicopter,
  zone: mdi.mdiVectorPolygon,
  code: mdi.mdiPound,
  beacon: mdi.mdiLifebuoy,
  coast: mdi.mdiRadioTower,
  aid_to_navigation: mdi.mdiLighthouse,
};

/** The kinds of a fire service's vehicles. Each is the name of a role and of a pictogram. */
export const fireKinds = [
  "fire",
  "aerial",
  "rescue",
  "water_tanker",
  "foam_tender",
  "hazmat",
  "breathing_air",
  "cushion",
  "fan",
  "communications",
];

/** These roles and types of unit share the pictogram of another. */
const pictogramAliases: Partial<Record<string, string>> = {
  fire_team: "fire",
  foam_carrier: "foam_tender",
  ambulance: "ems",
  ambulance_physician: "physician",
};

/** The server sends a vehicle of this class as a rescue unit if it has no roles. */
const rescueClass = "219";

/** Returns the pictogram of a unit's first role. Without roles, the unit's code decides. */
function pictogramOf({ properties, service }: Unit): string {
  if (properties.kind === "mmsi") return "boat";
  const roles = textOf(properties.roles).split(";");
  // A ladder is what a dispatcher looks for first, whatever else the vehicle can do.
  if (roles.includes("aerial")) return "aerial";
  const ofClass = service === "fire" && properties.class === rescueClass ? "rescue" : "";
  const kinds = [...roles, textOf(properties.unit_type), ofClass].map(
    (kind) => pictogramAliases[kind] ?? kind,
  );
  return kinds.find((kind) => kind in pictograms) ?? service;
}

// A symbol's name holds all that painter.ts needs to draw it: its family and then its parameters, between slashes.

export const unitSymbolOf = (pictogram: string, status: string, trust: Trust): string =>
  `unit/${pictogram}/${status}/${trust}`;

/** The map asks for the symbols of thousands of units at each redraw, and a unit is never changed in place. */
const symbolByUnit = new WeakMap<Unit, string>();

export function unitSymbol(unit: Unit): string {
  let symbol = symbolByUnit.get(unit);
  if (symbol === undefined) {
    symbol = unitSymbolOf(pictogramOf(unit), unit.status, unit.trust);
    symbolByUnit.set(unit, symbol);
  }
  return symbol;
}

/** A stack carries the sign of the least reliable position in it. */
export function stackSymbol(units: Pick<Unit, "status" | "trust">[]): string {
  const counts = new Map<string, number>();
  for (const { status } of units) counts.set(status, (counts.get(status) ?? 0) + 1);
  const shares = [...counts].map(([status, count]) => `${status}:${count}`).sort();
  const worst = ["suspect", "stale", "manual"].find((trust) => units.some((unit) => unit.trust === trust));
  return `stack/${formatDigits(String(units.length))}/${shares.join()}/${worst ?? "live"}`;
}

/** `number` and `waiting` are written on the symbol as they are given. */
export const incidentSymbol = (priority: number | "draft" | "past", number = "", waiting = ""): string =>
  `incident/${priority}/${number}/${waiting}`;

export function hydrantSymbol(properties: Properties): string {
  const wrench = properties.special_wrench ? "wrench" : "";
  return [
    "hydrant",
    textOf(properties.mounting),
    textOf(properties.state),
    formatDigits(textOf(properties.class)),
    wrench,
  ].join("/");
}

export function assetSymbol(layer: ItemRef["layer"], properties: Properties): string {
  switch (layer) {
    case "hydrants":
      return hydrantSymbol(properties);
    case "stations":
      return properties.kind === "fire_station" ? "pin/fire_station" : "pin/ems_base";
    case "hospitals":
      return properties.kind === "helipad" ? "pin/helipad" : "pin/hospital";
    case "maritime": {
      const type = properties.beacon ? "beacon" : textOf(properties.mmsi_type);
      const state = properties.beacon === "active" ? "distress" : "";
      return `vessel/${type in pictograms ? type : "boat"}/${state}/${properties.stale ? "stale" : ""}`;
    }
    default:
      return layer === "zones" ? "plain/zone" : "plain/code";
  }
}
