import * as mdi from "@mdi/js";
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

// A symbol's name holds all that painter.ts needs to draw it: its family and then its parameters, between slashes.

export const unitSymbolOf = (pictogram: string, status: string, trust: Trust): string =>
  `unit/${pictogram}/${status}/${trust}`;

export function unitSymbol(unit: Unit): string {
  const type = unit.properties.kind === "mmsi" ? "boat" : textOf(unit.properties.unit_type);
  return unitSymbolOf(type in pictograms ? type : unit.service, unit.status, unit.trust);
}

export function hydrantSymbol(properties: Properties): string {
  const wrench = properties.special_wrench ? "wrench" : "";
  return [
    "hydrant",
    textOf(properties.mounting),
    textOf(properties.state),
    textOf(properties.class),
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
