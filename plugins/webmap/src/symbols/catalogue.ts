import * as mdi from "@mdi/js";
import { type Facts, textOf } from "../model/features";
import type { Subject } from "../model/desk";
import type { Trust, Unit } from "../model/unit";

interface Look {
  colour: string;
  glyph: string;
}

const unknownLook = { colour: "#64748b", glyph: mdi.mdiMinusThick };

/** Each status has a glyph of its own, so that colour is never the only sign. White is legible on all. */
const statusLooks: Record<string, Look> = {
  available: { colour: "#15803d", glyph: mdi.mdiCheckBold },
  at_base: { colour: "#0e7490", glyph: mdi.mdiHome },
  dispatched: { colour: "#a16207", glyph: mdi.mdiBell },
  en_route: { colour: "#d9480f", glyph: mdi.mdiFastForward },
  on_scene: { colour: "#c81e3a", glyph: mdi.mdiFlagVariant },
  transporting: { colour: "#7c3aed", glyph: mdi.mdiBed },
  at_hospital: { colour: "#2563eb", glyph: mdi.mdiHospital },
  out_of_service: { colour: "#3f3f46", glyph: mdi.mdiCloseThick },
};

export const statusLook = (status: string): Look => statusLooks[status] ?? unknownLook;

export const trustGlyphs: Partial<Record<string, string>> = {
  manual: mdi.mdiHandBackRight,
  stale: mdi.mdiTimerSand,
  suspect: mdi.mdiExclamationThick,
  missing: mdi.mdiHelp,
};

export const pictograms: Partial<Record<string, string>> = {
  fire: mdi.mdiFireTruck,
  ems: mdi.mdiAmbulance,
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

// A symbol's name holds all that painter.ts needs to draw it: its family, then its traits.

export const unitSymbolOf = (pictogram: string, status: string, trust: Trust) =>
  `unit/${pictogram}/${status}/${trust}`;

export function unitSymbol(unit: Unit): string {
  const type = unit.facts.kind === "mmsi" ? "boat" : textOf(unit.facts.unit_type);
  return unitSymbolOf(type in pictograms ? type : unit.service, unit.status, unit.trust);
}

export function hydrantSymbol(facts: Facts): string {
  const wrench = facts.special_wrench ? "wrench" : "";
  return ["hydrant", textOf(facts.mounting), textOf(facts.state), textOf(facts.class), wrench].join("/");
}

export function placeSymbol(layer: Subject["layer"], facts: Facts): string {
  switch (layer) {
    case "hydrants":
      return hydrantSymbol(facts);
    case "stations":
      return facts.kind === "fire_station" ? "pin/fire_station" : "pin/ems_base";
    case "hospitals":
      return facts.kind === "helipad" ? "pin/helipad" : "pin/hospital";
    case "maritime": {
      const type = facts.beacon ? "beacon" : textOf(facts.mmsi_type);
      const state = facts.beacon === "active" ? "distress" : "";
      return `vessel/${type in pictograms ? type : "boat"}/${state}/${facts.stale ? "stale" : ""}`;
    }
    default:
      return layer === "zones" ? "plain/zone" : "plain/code";
  }
}
