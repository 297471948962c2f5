import { byId, element } from "../core/dom";
import { language } from "../core/preferences";
import { terms } from "../core/terms";
import { type Phrase, say, term } from "../core/words";
import type { Desk } from "../model/desk";
import { type AssetLayer, assetLayers, type Facts } from "../model/features";
import { hydrantSymbol, placeSymbol, unitSymbolOf } from "../symbols/catalogue";
import { symbolImage } from "../symbols/painter";

const key = (symbol: string, meaning: string) => element("div", {}, symbolImage(symbol), meaning);
const heading = (phrase: Phrase) => element("h3", {}, say(phrase));

function layerSwitch(desk: Desk, layer: AssetLayer): HTMLElement {
  const box = element("input", { type: "checkbox", name: layer });
  box.checked = desk.layers[layer].value === "on";
  box.addEventListener("change", () => desk.layers[layer].set(box.checked ? "on" : "off"));
  const symbol = placeSymbol(layer, { kind: "fire_station", state: "in_service" });
  return element("label", {}, box, symbolImage(symbol), term("layer", layer));
}

function coverageSwitch(desk: Desk): HTMLElement {
  const list = element(
    "select",
    { name: "coverage", "aria-label": say("coverage") },
    ...(["off", "fire", "ems"] as const).map((value) =>
      element("option", { value }, value === "off" ? say("hidden") : term("service", value)),
    ),
  );
  list.value = desk.coverage.value;
  list.addEventListener("change", () => desk.coverage.set(list.value as typeof desk.coverage.value));
  const swatches = (["within_4", "within_8", "gap"] as const).flatMap((band) => [
    element("span", { class: `swatch ${band}` }),
    say(band),
  ]);
  return element("div", { id: "coverage-key" }, list, ...swatches);
}

export function showLegend(desk: Desk): void {
  const hydrant = (facts: Facts, meaning: string) =>
    key(hydrantSymbol({ state: "in_service", ...facts }), meaning);
  language.watch(() => {
    byId("legend-content").replaceChildren(
      ...assetLayers.map((layer) => layerSwitch(desk, layer)),
      heading("coverage"),
      coverageSwitch(desk),
      heading("legend_status"),
      ...Object.keys(terms.status).map((status) =>
        key(unitSymbolOf("ems", status, "live"), term("status", status)),
      ),
      heading("legend_trust"),
      ...(["live", "manual", "stale", "suspect"] as const).map((trust) =>
        key(unitSymbolOf("fire", "available", trust), term("trust", trust)),
      ),
      heading("legend_hydrants"),
      hydrant({ class: "0" }, term("value", "pillar")),
      hydrant({ class: "4", mounting: "underground" }, term("value", "underground")),
      hydrant({ class: "3", special_wrench: true }, say("special_wrench")),
      hydrant({ state: "out_of_service" }, term("value", "out_of_service")),
      hydrant({ state: null }, say("state_unknown")),
    );
  });
}
