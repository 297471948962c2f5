import { mdiChartBar, mdiPlus } from "@mdi/js";
import type { JSX } from "preact";
import { Icon, IconButton } from "../../shared/components/icon";
import { UserText } from "../../shared/components/text";
import { formatAge, formatNumber } from "../../shared/i18n/format";
import { translate } from "../../shared/i18n/translate";
import { numberOf, type Properties, textOf, timeOf } from "../../shared/model/features";
import { language } from "../../shared/util/preferences";
import { type PanelProps, useFocusRequests } from "./common";

function Progress({ incident: { units, units_active, on_scene } }: { incident: Properties }): JSX.Element {
  const activeCount = numberOf(units_active) ?? 0;
  if (activeCount > 0) {
    return <span>{translate(on_scene ? "units_on_scene" : "units_sent", formatNumber(activeCount))}</span>;
  }
  return (
    <span class={on_scene ? undefined : "warning-badge"}>
      {translate(on_scene && units ? "all_clear" : "none_sent")}
    </span>
  );
}

function IncidentRow({ desk, incident }: PanelProps & { incident: Properties }): JSX.Element {
  const number = textOf(incident.code);
  return (
    <li data-incident={number}>
      <button type="button" class="incident" onClick={() => desk.openTool("dispatch", number)}>
        <b class="number">{formatNumber(Number(number))}</b>
        <span>
          {textOf(incident[`title_${language.value}`])} <UserText text={textOf(incident.address)} />
        </span>
        <small>
          <Progress incident={incident} />
          <time>{formatAge(desk.clock.time.value - (timeOf(incident.time) ?? 0))}</time>
        </small>
      </button>
    </li>
  );
}

/** Lists the open incidents, with the newest first. */
export function IncidentsPanel({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "start-dispatch");
  const incidents = desk.openIncidents.value.map(({ properties }) => properties).reverse();
  return (
    <section id="incidents" aria-label={translate("incidents")}>
      <h2>
        <span>{translate("incidents")}</span>
        <span id="incident-count" class="count">
          {formatNumber(incidents.length)}
        </span>
        <IconButton
          id="start-responses"
          class="borderless"
          icon={mdiChartBar}
          label={translate("responses")}
          onClick={() => desk.responseTimes.open()}
        />
        <button
          id="start-dispatch"
          class="primary"
          aria-keyshortcuts="N"
          onClick={() => desk.openTool("dispatch", "")}
        >
          <Icon path={mdiPlus} />
          <span>{translate("new_incident")}</span>
        </button>
      </h2>
      <ul id="incident-list" class="scroll">
        {incidents.map((incident) => (
          <IncidentRow key={incident.code} desk={desk} incident={incident} />
        ))}
      </ul>
    </section>
  );
}
