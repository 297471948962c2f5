import type { ExpressionSpecification as Expression, LayerSpecification } from "maplibre-gl";
import { language } from "../util/preferences";
import type { Palette } from "./palette";
import { boldFont, labelPaint, plainFont } from "./layer_group";

const source = "basemap";
const isOf = (...classes: string[]): Expression => ["in", ["get", "class"], ["literal", classes]];
const isLine: Expression = ["==", ["geometry-type"], "LineString"];
const main = ["motorway", "trunk", "primary", "secondary"];
const local = ["tertiary", "minor", "service", "busway"];

function roadWidth(extra: number): Expression {
  const at = (wide: number, medium: number, minor: number): Expression => [
    "match",
    ["get", "class"],
    ["motorway", "trunk", "primary"],
    wide + extra,
    ["secondary", "tertiary"],
    medium + extra,
    "service",
    minor / 2 + extra,
    minor + extra,
  ];
  return [
    "interpolate",
    ["exponential", 1.5],
    ["zoom"],
    8,
    at(0.8, 0.3, 0),
    14,
    at(6, 4, 2),
    19,
    at(44, 34, 22),
  ];
}

function area(layer: string, colour: string, filter: Expression | true = true): LayerSpecification {
  return { id: layer, type: "fill", source, "source-layer": layer, filter, paint: { "fill-color": colour } };
}

function road(id: string, classes: string[], colour: string | Expression, extra: number): LayerSpecification {
  return {
    id,
    type: "line",
    source,
    "source-layer": "transportation",
    filter: ["all", isLine, isOf(...classes)],
    layout: { "line-cap": "round", "line-join": "round" },
    paint: { "line-color": colour, "line-width": roadWidth(extra) },
  };
}

function names(palette: Palette): LayerSpecification[] {
  const name: Expression = ["coalesce", ["get", `name:${language.value}`], ["get", "name"], ""];
  const streetNames = (id: string, minzoom: number, filter: Expression): LayerSpecification => ({
    id,
    type: "symbol",
    source,
    "source-layer": "transportation_name",
    minzoom,
    filter,
    layout: {
      "symbol-placement": "line",
      "symbol-spacing": 380,
      "text-field": name,
      "text-font": plainFont,
      "text-size": ["interpolate", ["linear"], ["zoom"], 13, 11.5, 18, 15],
      "text-max-angle": 25,
    },
    paint: labelPaint(palette.streetName, palette),
  });
  return [
    streetNames("street-names", 14, ["!", isOf(...main)]),
    streetNames("main-street-names", 11.5, isOf(...main)),
    {
      id: "place-names",
      type: "symbol",
      source,
      "source-layer": "place",
      maxzoom: 16,
      layout: {
        "text-field": name,
        "text-font": boldFont,
        "text-size": ["match", ["get", "class"], ["city", "town"], 17, 13],
        "text-padding": 14,
      },
      paint: labelPaint(palette.placeName, palette),
    },
  ];
}

/** Returns the style for vector tiles that use the OpenMapTiles layer names. */
export function streetLayers(palette: Palette): LayerSpecification[] {
  const { mainStreet, motorway } = palette;
  return [
    area("landuse", palette.built),
    area("landcover", palette.green, ["!", isOf("sand", "rock", "ice")]),
    area("park", palette.green),
    area("water", palette.water),
    {
      id: "waterway",
      type: "line",
      source,
      "source-layer": "waterway",
      paint: {
        "line-color": palette.water,
        "line-width": ["interpolate", ["linear"], ["zoom"], 10, 1, 18, 4],
      },
    },
    area("building", palette.building),
    {
      id: "paths-and-rails",
      type: "line",
      source,
      "source-layer": "transportation",
      minzoom: 13,
      filter: ["all", isLine, isOf("path", "track", "rail"), ["!=", ["get", "brunnel"], "tunnel"]],
      paint: { "line-color": palette.rail, "line-opacity": 0.6, "line-dasharray": [3, 2] },
    },
    { ...road("street-casings", local, palette.casing, 1.5), minzoom: 13 },
    road("main-casings", main, palette.mainCasing, 1.5),
    road("streets", local, palette.street, 0),
    road("main-streets", main, ["case", isOf("motorway", "trunk"), motorway, mainStreet], 0),
    {
      id: "one-way",
      type: "symbol",
      source,
      "source-layer": "transportation",
      minzoom: 15.5,
      filter: ["all", isOf(...main, ...local), ["in", ["get", "oneway"], ["literal", [1, -1]]]],
      layout: {
        "symbol-placement": "line",
        "symbol-spacing": 140,
        "icon-image": "arrow",
        "icon-rotate": ["match", ["get", "oneway"], -1, 180, 0],
      },
    },
    ...names(palette),
  ];
}
