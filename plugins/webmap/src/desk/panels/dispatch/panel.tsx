import { mdiClose, mdiRefresh } from "@mdi/js";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { IconButton } from "../../../shared/components/icon";
import { ErrorMessage } from "../../../shared/components/text";
import { Timeline } from "../../../shared/components/timeline";
import { formatNumber } from "../../../shared/i18n/format";
import type { Incident } from "../../../shared/model/incident";
import { translate } from "../../phrases";
import type { DispatchState } from "../../state/dispatch";
import { type PanelProps, useFocusRequests } from "../common";
import { HistoryButtons } from "../history/panel";
import { DraftSummary, PriorityBadge } from "../incident_parts";
import { DispatchActions } from "./actions";
import { CallFields } from "./call_fields";
import { CorrectOutcome, OutcomeChoice } from "./closing";
import { NoteField, Notes } from "./notes";
import { PersonnelOnScene } from "./on_scene";
import { EarlierIncidents, NearbyIncidents } from "./other_incidents";
import { NearbyResources, RecommendedUnits } from "./recommendation";
import { SentUnits } from "./sent_units";
import { ShareLink } from "./share_link";
import { IncidentSummaryView } from "./summary";

function headingText({ number, isClosed }: DispatchState): string {
  if (number.value === null) return translate("new_incident");
  return translate(isClosed.value ? "incident_closed" : "incident", formatNumber(number.value));
}

function Heading({ desk }: PanelProps): JSX.Element {
  useFocusRequests(desk, "dispatch-code");
  const { dispatch } = desk;
  const incident = dispatch.incident.value;
  return (
    <div class="heading">
      <h2 id="dispatch-code" tabIndex={-1}>
        {headingText(dispatch)}
      </h2>
      {incident && <PriorityBadge priority={incident.priority} />}
      <span class="buttons">
        {incident && <HistoryButtons desk={desk} number={incident.id} />}
        {incident && <ShareLink desk={desk} number={incident.id} />}
        <IconButton
          id="dispatch-refresh"
          class="borderless"
          icon={mdiRefresh}
          label={translate("recommend_again")}
          hidden={dispatch.isClosed.value || !desk.canDispatch.value}
          onClick={() => void dispatch.recommendFromScratch()}
        />
        <IconButton
          id="dispatch-close"
          class="borderless"
          icon={mdiClose}
          label={translate("close")}
          onClick={() => desk.closeTool()}
        />
      </span>
    </div>
  );
}

/** A new call starts empty, so that two callers are never mixed. It offers the call that was left unfinished. */
function ContinueButton({ desk }: PanelProps): JSX.Element | null {
  const draft = desk.drafts.newCalls.value.at(-1);
  if (!draft || desk.dispatch.hasDraft.value) return null;
  return (
    <button
      id="dispatch-continue"
      type="button"
      class="draft"
      onClick={() => desk.openTool("dispatch", draft.key)}
    >
      <span>
        <b>{translate("continue_call")}</b> <DraftSummary draft={draft} />
      </span>
    </button>
  );
}

function NewCall({ desk }: PanelProps): JSX.Element {
  const otherIncidents = (
    <>
      <NearbyIncidents desk={desk} />
      <EarlierIncidents desk={desk} />
    </>
  );
  return (
    <>
      <CallFields desk={desk} afterPlace={otherIncidents} />
      <NoteField dispatch={desk.dispatch} />
      <ContinueButton desk={desk} />
      <RecommendedUnits desk={desk} />
      <NearbyResources desk={desk} />
    </>
  );
}

/** The fields open by themselves while they hold edits, because those edits go with the next Confirm. */
function CallEditor({ desk }: PanelProps): JSX.Element {
  const details = useRef<HTMLDetailsElement>(null);
  const hasEdits = desk.dispatch.hasEdits.value;
  useLayoutEffect(() => {
    if (hasEdits && details.current) details.current.open = true;
  }, [hasEdits]);
  return (
    <details ref={details} id="call-edit">
      <summary>
        {translate("edit_call")} {hasEdits && <span class="warning-badge">{translate("unsaved")}</span>}
      </summary>
      <CallFields desk={desk} />
    </details>
  );
}

function StoredIncident({ desk, incident }: PanelProps & { incident: Incident }): JSX.Element {
  const { dispatch } = desk;
  const canDispatch = desk.canDispatch.value;
  return (
    <>
      <IncidentSummaryView desk={desk} incident={incident} />
      {canDispatch && !dispatch.isClosed.value && <CallEditor desk={desk} />}
      <EarlierIncidents desk={desk} />
      {canDispatch && <RecommendedUnits desk={desk} />}
      <SentUnits desk={desk} incident={incident} />
      {canDispatch && <PersonnelOnScene incident={incident} />}
      {canDispatch && <Notes dispatch={dispatch} incident={incident} />}
      <NearbyResources desk={desk} />
      <div id="dispatch-timeline">
        <Timeline entries={incident.timeline} />
      </div>
    </>
  );
}

function Footer({ desk }: PanelProps): JSX.Element | null {
  const { incident, actions, isClosed, isLoading } = desk.dispatch;
  if (!desk.canDispatch.value || isLoading.value) return null;
  if (incident.value && actions.isChoosingOutcome.value)
    return <OutcomeChoice desk={desk} incident={incident.value} />;
  return isClosed.value ? <CorrectOutcome desk={desk} /> : <DispatchActions desk={desk} />;
}

export function DispatchPanel({ desk }: PanelProps): JSX.Element {
  const { dispatch } = desk;
  const incident = dispatch.incident.value;
  const isOpen = desk.tool.value === "dispatch";
  return (
    <section
      id="dispatch"
      aria-label={translate("dispatch")}
      hidden={!isOpen}
      data-click-target={dispatch.form.clickTarget.value ?? undefined}
    >
      <Heading desk={desk} />
      {/* The key gives each call a fresh panel, which is scrolled to the top and has nothing unfolded. */}
      <div key={dispatch.key.value} class="scroll" tabIndex={desk.canDispatch.value ? undefined : 0}>
        {isOpen && dispatch.number.value === null && desk.canDispatch.value && <NewCall desk={desk} />}
        {incident && <StoredIncident desk={desk} incident={incident} />}
        {dispatch.isLoading.value && !dispatch.loadError.value && <small>{translate("loading")}</small>}
      </div>
      <ErrorMessage id="dispatch-error" message={dispatch.actions.error.value ?? dispatch.loadError.value} />
      <Footer desk={desk} />
    </section>
  );
}
