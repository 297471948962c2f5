import { mdiLayersOutline } from "@mdi/js";
import type { JSX } from "preact";
import { SymbolImage } from "../../../shared/components/entry";
import { Checkbox, Select } from "../../../shared/components/fields";
import { Icon } from "../../../shared/components/icon";
import { formatNumber } from "../../../shared/i18n/format";
import { termKeys } from "../../../shared/i18n/terms";
import { term, translate } from "../../../shared/i18n/translate";
import { assetLayers, type Properties } from "../../../shared/model/features";
import {
  assetSymbol,
  fireKinds,
  hydrantSymbol,
  incidentSymbol,
  stackSymbol,
  unitSymbolOf,
} from "../../../shared/symbols/catalogue";
import { mapText } from "../../phrases/map";
import { waitingText } from "../../state/markers";
import type { PanelProps } from "../common";

function LegendRow({ symbol, meaning }: { symbol: string; meaning: string }): JSX.Element {
  return (
    <div>
      <SymbolImage symbol={symbol} />
      {meaning}
    </div>
  );
}

function LayerSwitches({ desk }: PanelProps): JSX.Element {
  return (
    <>
      {assetLayers.map((layer) => (
        <Checkbox
          name={layer}
          checked={desk.layers[layer].value === "on"}
          onToggle={(isOn) => desk.layers[layer].set(isOn ? "on" : "off")}
        >
          <SymbolImage symbol={assetSymbol(layer, { kind: "fire_station", state: "in_service" })} />
          {term("layer", layer)}
        </Checkbox>
      ))}
    </>
  );
}

function CoverageSwitch({ desk: { coverage } }: PanelProps): JSX.Element {
  return (
    <div id="coverage-key">
      <Select
        name="coverage"
        label={translate("coverage")}
        value={coverage.value}
        options={[
          { value: "off", text: translate("hidden") },
          { value: "fire", text: term("service", "fire") },
          { value: "ems", text: term("service", "ems") },
        ]}
        onSelect={(service) => coverage.set(service)}
      />
      {(["within_4", "within_8", "gap"] as const).map((band) => (
        <>
          <span class={`swatch ${band}`} />
          {translate(band)}
        </>
      ))}
    </div>
  );
}

function IncidentMeanings(): JSX.Element {
  const number = formatNumber(7);
  return (
    <>
      <h3>{mapText("legend_incidents")}</h3>
      {[1, 2, 3, 4, 5].map((priority) => (
        <LegendRow
          symbol={incidentSymbol(priority, number)}
          meaning={mapText("priority", formatNumber(priority))}
        />
      ))}
      <LegendRow
        symbol={incidentSymbol(1, number, waitingText(180_000))}
        meaning={mapText("legend_waiting")}
      />
    </>
  );
}

function VehicleMeanings(): JSX.Element {
  const vehicle = (pictogram: string, role = pictogram) => (
    <LegendRow symbol={unitSymbolOf(pictogram, "available", "live")} meaning={term("role", role)} />
  );
  const stack = ["at_base", "at_base", "en_route"].map((status) => ({ status, trust: "live" as const }));
  return (
    <>
      <h3>{mapText("legend_vehicles")}</h3>
      {fireKinds.map((kind) => vehicle(kind))}
      {vehicle("ems", "ambulance")}
      {["physician", "motorcycle", "bus", "boat", "aircraft"].map((kind) => vehicle(kind))}
      <LegendRow symbol={stackSymbol(stack)} meaning={mapText("legend_stack")} />
    </>
  );
}

function SymbolMeanings(): JSX.Element {
  const hydrant = (properties: Properties, meaning: string) => (
    <LegendRow symbol={hydrantSymbol({ state: "in_service", ...properties })} meaning={meaning} />
  );
  return (
    <>
      <IncidentMeanings />
      <VehicleMeanings />
      <h3>{translate("legend_status")}</h3>
      {termKeys("status").map((status) => (
        <LegendRow symbol={unitSymbolOf("ems", status, "live")} meaning={term("status", status)} />
      ))}
      <h3>{translate("legend_trust")}</h3>
      {(["live", "manual", "stale", "suspect"] as const).map((trust) => (
        <LegendRow symbol={unitSymbolOf("fire", "available", trust)} meaning={term("trust", trust)} />
      ))}
      <h3>{mapText("legend_closures")}</h3>
      <LegendRow symbol="closure/active" meaning={mapText("closure_active")} />
      <LegendRow symbol="closure/planned" meaning={mapText("closure_planned")} />
      <h3>{translate("legend_hydrants")}</h3>
      {hydrant({ class: "0" }, term("value", "pillar"))}
      {hydrant({ class: "4", mounting: "underground" }, term("value", "underground"))}
      {hydrant({ class: "3", special_wrench: true }, translate("special_wrench"))}
      {hydrant({ state: "out_of_service" }, term("value", "out_of_service"))}
      {hydrant({ state: null }, translate("state_unknown"))}
    </>
  );
}

export function Legend({ desk }: PanelProps): JSX.Element {
  const { isLegendOpen } = desk.map;
  return (
    <details
      id="legend"
      class="card"
      open={isLegendOpen.value}
      onToggle={(event) => (isLegendOpen.value = event.currentTarget.open)}
    >
      <summary>
        <Icon path={mdiLayersOutline} />
        <span>{translate("legend")}</span>
      </summary>
      <div id="legend-content">
        <LayerSwitches desk={desk} />
        <h3>{translate("coverage")}</h3>
        <CoverageSwitch desk={desk} />
        {/* The symbols are painted only when they are shown, by which time their font has loaded. */}
        {isLegendOpen.value && <SymbolMeanings />}
      </div>
    </details>
  );
}
