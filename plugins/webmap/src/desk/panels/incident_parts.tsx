// The queue and the dispatch panel both describe an incident with these.
import type { JSX } from "preact";
import { StatusLabel } from "../../shared/components/entry";
import { UserText } from "../../shared/components/text";
import { formatNumber } from "../../shared/i18n/format";
import type { IncidentSummary, SentUnit } from "../../shared/model/incident";
import { language } from "../../shared/util/preferences";
import { translate } from "../phrases";
import type { Draft } from "../state/call/drafts";
import { countByState } from "../state/shift/queue";

export const titleOf = (incident: IncidentSummary): string => incident[`title_${language.value}`];

export function formatDistance(metres: number): string {
  if (metres < 995) return translate("metres", formatNumber(Math.max(10, Math.round(metres / 10) * 10)));
  return translate("kilometres", formatNumber(metres / 1000));
}

export function PriorityBadge({ priority }: { priority: number }): JSX.Element {
  return (
    <span class="priority" data-priority={priority}>
      {translate("priority_number", formatNumber(priority))}
    </span>
  );
}

export function StateCounts({ incident }: { incident: { units: SentUnit[] } }): JSX.Element {
  return (
    <>
      {countByState(incident).map(({ state, count }) => (
        <span key={state} class="state-count" data-state={state}>
          <StatusLabel status={state} /> <b>{formatNumber(count)}</b>
        </span>
      ))}
    </>
  );
}

/** Shows whatever the draft has that tells it from another. */
export function DraftSummary({ draft: { edits, note } }: { draft: Draft }): JSX.Element {
  const texts = [edits.address, edits.location?.text, edits.callerName, edits.callerPhone, note];
  return <UserText text={texts.find(Boolean) ?? ""} />;
}
