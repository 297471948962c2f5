import { mdiLayersOutline } from "@mdi/js";
import type { JSX } from "preact";
import { SymbolImage } from "../../shared/components/entry";
import { Checkbox, Select } from "../../shared/components/fields";
import { Icon } from "../../shared/components/icon";
import { termKeys } from "../../shared/i18n/terms";
import { term, translate } from "../../shared/i18n/translate";
import { assetLayers, type Properties } from "../../shared/model/features";
import { assetSymbol, hydrantSymbol, unitSymbolOf } from "../../shared/symbols/catalogue";
import type { PanelProps } from "./common";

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

function SymbolMeanings(): JSX.Element {
  const hydrant = (properties: Properties, meaning: string) => (
    <LegendRow symbol={hydrantSymbol({ state: "in_service", ...properties })} meaning={meaning} />
  );
  return (
    <>
      <h3>{translate("legend_status")}</h3>
      {termKeys("status").map((status) => (
        <LegendRow symbol={unitSymbolOf("ems", status, "live")} meaning={term("status", status)} />
      ))}
      <h3>{translate("legend_trust")}</h3>
      {(["live", "manual", "stale", "suspect"] as const).map((trust) => (
        <LegendRow symbol={unitSymbolOf("fire", "available", trust)} meaning={term("trust", trust)} />
      ))}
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
        <SymbolMeanings />
      </div>
    </details>
  );
}
