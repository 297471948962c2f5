import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Code } from "../../shared/components/text";
import { formatNumber, formatTime } from "../../shared/i18n/format";
import { distanceM } from "../../shared/model/geometry";
import { translate } from "../phrases";
import { directionTo } from "../state/choices";
import { type Hydrant, positionOf, readHydrantCode } from "../state/hydrant";
import { formatDistance, LastInspected, type PanelProps, StateBadge, Whereabouts } from "./common";

const rowsAtOnce = 20;
/** Hydrants may stand this close together. */
const roughAccuracyM = 50;

function HydrantRow({ inspector, hydrant }: PanelProps & { hydrant: Hydrant }): JSX.Element {
  const position = inspector.locator.fix.value?.position;
  return (
    <li>
      <button class="hydrant" data-code={hydrant.code} onClick={() => inspector.open(hydrant.code)}>
        <span class="facts apart">
          <Code code={hydrant.code} />
          {position && (
            <span>
              {formatDistance(distanceM(position, positionOf(hydrant)))}{" "}
              {translate(directionTo(position, hydrant))}
            </span>
          )}
        </span>
        <Whereabouts hydrant={hydrant} />
        <span class="facts apart">
          <StateBadge state={hydrant.state} />
          <LastInspected inspector={inspector} hydrant={hydrant} />
        </span>
      </button>
    </li>
  );
}

function PositionNote({ inspector: { locator } }: PanelProps): JSX.Element {
  const accuracyM = locator.fix.value?.accuracyM ?? 0;
  const status = accuracyM > roughAccuracyM ? "rough_position" : locator.status.value;
  return (
    <p id="position-note" class={status === "located" || status === "locating" ? "minor" : "warning"}>
      {translate(status, formatDistance(accuracyM))}
    </p>
  );
}

/** Says what the list holds, or why it is empty. */
function ListNote({ inspector }: PanelProps): JSX.Element | null {
  const listing = inspector.list.listing.value;
  const isEmpty = inspector.choices.value.length === 0;
  if (!listing) return <p class="minor">{translate("no_list")}</p>;
  if (listing.hydrants.length === 0) return <p class="minor">{translate("no_hydrants")}</p>;
  if (inspector.searchText.value.trim()) return isEmpty ? <p class="minor">{translate("no_match")}</p> : null;
  if (inspector.tab.value === "nearest") return <PositionNote inspector={inspector} />;
  return (
    <p class="minor">
      {translate(isEmpty ? "none_overdue" : "overdue_means", formatNumber(listing.intervalDays))}
    </p>
  );
}

export function HydrantChoices({ inspector }: PanelProps): JSX.Element {
  const [shown, setShown] = useState(rowsAtOnce);
  const choices = inspector.choices.value;
  const listing = inspector.list.listing.value;
  const typedCode = readHydrantCode(inspector.searchText.value);
  return (
    <div id="choices" class="stack">
      <ListNote inspector={inspector} />
      <ul class="rows">
        {choices.slice(0, shown).map((hydrant) => (
          <HydrantRow key={hydrant.code} inspector={inspector} hydrant={hydrant} />
        ))}
      </ul>
      {typedCode && choices.length === 0 && (
        <button id="inspect-anyway" onClick={() => inspector.open(typedCode)}>
          {translate("inspect_anyway")}
        </button>
      )}
      {choices.length > shown && (
        <button onClick={() => setShown(shown + rowsAtOnce)}>{translate("show_more")}</button>
      )}
      {listing && <p class="minor">{translate("list_time", formatTime(listing.time))}</p>}
    </div>
  );
}
