import type { ExpressionSpecification as Expression } from "maplibre-gl";
import { boldFont, labelPaint, type LayerGroup } from "../../shared/map/layer_group";

/** The source is "units" for the live units. The names of the layers begin with `prefix`. */
export function unitLabels(source: string, prefix = ""): LayerGroup {
  return (palette) => [
    {
      id: `${prefix}unit-labels`,
      type: "symbol",
      source,
      layout: {
        "text-field": ["get", "label"],
        "text-font": boldFont,
        "text-size": 12.5,
        "text-max-width": 30,
        "text-padding": 1,
        "text-variable-anchor": ["top", "left", "right", "bottom"],
        "text-radial-offset": 2.05,
        // If there is not room for all labels, those that warn of a doubtful position are kept.
        "symbol-sort-key": ["case", ["get", "live"], 1, 0],
      },
      paint: {
        ...labelPaint(palette.label, palette),
        "text-color": ["case", ["get", "live"], palette.label, palette.warningLabel],
      },
    },
  ];
}

export function unitSymbols(source: string, prefix = ""): LayerGroup {
  const size: Expression = ["interpolate", ["linear"], ["zoom"], 8, 0.8, 13, 1];
  const icon = { "icon-size": size, "icon-allow-overlap": true, "icon-padding": 0 };
  return () => [
    {
      id: `${prefix}unit-pointers`,
      type: "symbol",
      source,
      filter: ["has", "heading"],
      layout: {
        ...icon,
        "icon-image": ["get", "pointer"],
        "icon-rotate": ["get", "heading"],
        "icon-ignore-placement": true,
      },
    },
    { id: `${prefix}units`, type: "symbol", source, layout: { ...icon, "icon-image": ["get", "symbol"] } },
  ];
}
