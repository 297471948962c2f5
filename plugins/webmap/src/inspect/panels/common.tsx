import { mdiCheckCircle, mdiCloseCircle, mdiHelpCircleOutline } from "@mdi/js";
import type { JSX } from "preact";
import { Icon } from "../../shared/components/icon";
import { UserText } from "../../shared/components/text";
import { formatDate, formatNumber } from "../../shared/i18n/format";
import { term } from "../../shared/i18n/translate";
import { isolate } from "../../shared/util/text";
import { translate } from "../phrases";
import { type Findings, type Hydrant, type HydrantState, inspectedAt } from "../state/hydrant";
import type { Inspector } from "../state/inspector";

export interface PanelProps {
  inspector: Inspector;
}

export const stateIcons = { in_service: mdiCheckCircle, out_of_service: mdiCloseCircle };

export function formatDistance(metres: number): string {
  if (metres < 1000) return translate("metres", formatNumber(Math.round(metres)));
  return translate("kilometres", formatNumber(metres / 1000));
}

export function StateBadge({ state }: { state: HydrantState | null }): JSX.Element {
  return (
    <span class="state" data-state={state}>
      <Icon path={state ? stateIcons[state] : mdiHelpCircleOutline} />
      {state ? term("value", state) : translate("state_unknown")}
    </span>
  );
}

export function LastInspected({ inspector, hydrant }: PanelProps & { hydrant: Hydrant }): JSX.Element {
  const date = () => isolate(formatDate(inspectedAt(hydrant)));
  return (
    <span class={inspector.isOverdue(hydrant) ? "warning-badge" : "minor"}>
      {hydrant.inspected ? translate("inspected_on", date()) : translate("never_inspected")}
    </span>
  );
}

export function Measures({ of }: { of: Pick<Findings, "flow_lpm" | "pressure_bar"> }): JSX.Element {
  return (
    <>
      {of.flow_lpm !== null && <span>{translate("flow_value", formatNumber(of.flow_lpm))}</span>}
      {of.pressure_bar !== null && <span>{translate("pressure_value", formatNumber(of.pressure_bar))}</span>}
    </>
  );
}

export function FindingsText({ findings }: { findings: Findings }): JSX.Element {
  return (
    <>
      <p class="facts">
        <StateBadge state={findings.state} />
        <Measures of={findings} />
      </p>
      {findings.remark && (
        <p class="remark">
          <UserText text={findings.remark} />
        </p>
      )}
    </>
  );
}

export function Whereabouts({ hydrant }: { hydrant: Hydrant }): JSX.Element {
  return (
    <span class="facts">
      {hydrant.name && <UserText text={hydrant.name} />}
      {hydrant.address && (
        <span class="minor">
          <UserText text={hydrant.address} />
        </span>
      )}
    </span>
  );
}
