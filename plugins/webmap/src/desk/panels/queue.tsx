import { mdiChartBar, mdiPencil, mdiPlus } from "@mdi/js";
import type { JSX } from "preact";
import { Icon, IconButton } from "../../shared/components/icon";
import { UserText } from "../../shared/components/text";
import { formatNumber } from "../../shared/i18n/format";
import { activeUnits, type QueuedIncident } from "../../shared/model/incident";
import { translate } from "../phrases";
import { isNewCall } from "../state/call/drafts";
import { type PanelProps, useFocusRequests } from "./common";
import { Elapsed } from "./elapsed";
import { DraftSummary, PriorityBadge, StateCounts, titleOf } from "./incident_parts";

/** Waiting calls never scroll. When there are many, all but the first few shrink to a number and a time. */
const mostFullWaitingRows = 4;
const fullRowsAmongMany = 2;
const mostChipsWithTime = 24;

type IncidentProps = PanelProps & { incident: QueuedIncident };

const sinceOf = (incident: QueuedIncident) => Date.parse(incident.waiting_since ?? incident.time);

function WaitingState({ incident }: { incident: QueuedIncident }): JSX.Element {
  return (
    <>
      {incident.unit_free && <span class="good-badge unit-free">{translate("unit_is_free")}</span>}
      {!incident.unit_free && incident.missing.length > 0 && <span>{translate("no_unit_free")}</span>}
      {incident.units.length > 0 && <span class="warning-badge">{translate("needs_another")}</span>}
    </>
  );
}

function RunningState({ incident }: { incident: QueuedIncident }): JSX.Element {
  const units = activeUnits(incident);
  return (
    <>
      {units.length === 0 && <span>{translate("all_clear")}</span>}
      {units.some(({ overdue }) => overdue.length > 0) && (
        <span class="danger-badge">{translate("is_overdue")}</span>
      )}
    </>
  );
}

function IncidentRow({ desk, incident }: IncidentProps): JSX.Element {
  const key = String(incident.id);
  return (
    <li data-incident={key} data-overdue={incident.overdue}>
      <button
        type="button"
        class="incident"
        aria-current={desk.dispatch.key.value === key}
        onClick={() => desk.openTool("dispatch", key)}
      >
        <b class="number" data-priority={incident.priority}>
          {formatNumber(incident.id)}
        </b>
        <span class="line">
          <b>{titleOf(incident)}</b>
          <Elapsed desk={desk} since={sinceOf(incident)} />
        </span>
        <span class="line">
          <span>
            <UserText text={incident.address ?? ""} />
          </span>
          <PriorityBadge priority={incident.priority} />
        </span>
        <span class="progress">
          <StateCounts incident={incident} />
          {incident.waiting_since ? (
            <WaitingState incident={incident} />
          ) : (
            <RunningState incident={incident} />
          )}
          {incident.calls > 1 && <span>{translate("call_count", formatNumber(incident.calls))}</span>}
          {desk.drafts.incidentKeys.value.split(",").includes(key) && (
            <span class="warning-badge">{translate("unsaved")}</span>
          )}
        </span>
      </button>
    </li>
  );
}

function WaitingChip({ desk, incident, hasTime }: IncidentProps & { hasTime: boolean }): JSX.Element {
  const description = [
    translate("incident", formatNumber(incident.id)),
    translate("priority_number", formatNumber(incident.priority)),
    titleOf(incident),
    incident.address,
    incident.unit_free && translate("unit_is_free"),
  ];
  return (
    <li class="compact" data-incident={incident.id} data-overdue={incident.overdue}>
      <button
        type="button"
        class={incident.unit_free ? "unit-free" : undefined}
        title={description.filter(Boolean).join(translate("comma"))}
        onClick={() => desk.openTool("dispatch", String(incident.id))}
      >
        <b class="number" data-priority={incident.priority}>
          {formatNumber(incident.id)}
        </b>
        {hasTime && <Elapsed desk={desk} since={sinceOf(incident)} />}
        {incident.unit_free && "✓"}
      </button>
    </li>
  );
}

function WaitingCalls({ desk }: PanelProps): JSX.Element {
  const waiting = desk.queue.waiting.value;
  const fullCount = waiting.length > mostFullWaitingRows ? fullRowsAmongMany : mostFullWaitingRows;
  return (
    <div id="waiting" hidden={waiting.length === 0}>
      <h3>{translate("waiting_calls", formatNumber(waiting.length))}</h3>
      <ul>
        {waiting.slice(0, fullCount).map((incident) => (
          <IncidentRow key={incident.id} desk={desk} incident={incident} />
        ))}
        {waiting.slice(fullCount).map((incident) => (
          <WaitingChip
            key={incident.id}
            desk={desk}
            incident={incident}
            hasTime={waiting.length <= mostChipsWithTime}
          />
        ))}
      </ul>
    </div>
  );
}

function UnfinishedCalls({ desk }: PanelProps): JSX.Element {
  const queued = desk.queue.incidents.value.map(({ id }) => id);
  const drafts = desk.drafts.outsideQueue(queued).filter(({ key }) => key !== desk.dispatch.key.value);
  return (
    <ul id="drafts" class="scroll" hidden={!desk.canDispatch.value}>
      {drafts.map((draft) => (
        <li key={draft.key}>
          <button type="button" class="draft" onClick={() => desk.openTool("dispatch", draft.key)}>
            <Icon path={mdiPencil} />
            <span>
              <b>
                {isNewCall(draft.key)
                  ? translate("unfinished_call")
                  : translate("unsaved_note", formatNumber(Number(draft.key)))}
              </b>{" "}
              <DraftSummary draft={draft} />
            </span>
            <Elapsed desk={desk} since={draft.callTime} />
          </button>
        </li>
      ))}
    </ul>
  );
}

/** Lists the open incidents. The calls that wait for a unit come first, and stay in view. */
export function QueuePanel({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "start-dispatch");
  const listed = desk.queue.incidents.value.length;
  const total = desk.queue.openCount.value ?? 0;
  const running = desk.queue.running.value;
  return (
    <section id="incidents" aria-label={translate("incidents")}>
      <h2>
        <span>{translate("incidents")}</span>
        <span id="incident-count" class="count">
          {listed < total
            ? translate("some_of", formatNumber(listed), formatNumber(total))
            : formatNumber(total)}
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
          aria-keyshortcuts="N F2"
          hidden={!desk.canDispatch.value}
          onClick={() => desk.openTool("dispatch", "")}
        >
          <Icon path={mdiPlus} />
          <span>{translate("new_incident")}</span>
        </button>
      </h2>
      <div id="incident-list">
        <UnfinishedCalls desk={desk} />
        <WaitingCalls desk={desk} />
        <p class="empty-note">{desk.queue.openCount.value === 0 && translate("no_incidents")}</p>
        <h3 hidden={running.length === 0}>{translate("running_incidents", formatNumber(running.length))}</h3>
        <ul id="running" class="scroll">
          {running.map((incident) => (
            <IncidentRow key={incident.id} desk={desk} incident={incident} />
          ))}
        </ul>
      </div>
    </section>
  );
}
