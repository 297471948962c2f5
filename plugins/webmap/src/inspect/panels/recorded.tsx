import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { Code } from "../../shared/components/text";
import { formatTime } from "../../shared/i18n/format";
import { describeFailure } from "../../shared/i18n/translate";
import type { OutboxItem } from "../../shared/offline/outbox";
import { translate } from "../phrases";
import type { Findings } from "../state/hydrant";
import type { QueuedInspection } from "../state/inspector";
import { FindingsText, type PanelProps } from "./common";

interface RecordedRowProps {
  delivery: "refused" | "waiting" | "sent";
  findings: Findings;
  time: number;
  children?: ComponentChildren;
}

function RecordedRow({ delivery, findings, time, children }: RecordedRowProps): JSX.Element {
  return (
    <li class="inspection" data-delivery={delivery}>
      <p class="facts apart">
        <Code code={findings.code} />
        <span class="delivery">{translate(delivery)}</span>
      </p>
      <FindingsText findings={findings} />
      <p class="minor">{formatTime(time)}</p>
      {children}
    </li>
  );
}

function RefusedRow({ inspector, item }: PanelProps & { item: OutboxItem<QueuedInspection> }): JSX.Element {
  const [isConfirming, setConfirming] = useState(false);
  const [isResent, setResent] = useState(false);
  const sendAgain = () => {
    setResent(true);
    inspector.sendAgain(item).catch(() => setResent(false));
  };
  const discard = () => {
    if (isConfirming) void inspector.discard(item);
    else setConfirming(true);
  };
  return (
    <RecordedRow delivery="refused" findings={item.body} time={item.time}>
      <p class="error">
        {item.refusal?.status === 404 ? translate("not_registered") : describeFailure(item.refusal)}
      </p>
      <div class="buttons">
        <button class="send-again" disabled={isResent} onClick={sendAgain}>
          {translate("send_again")}
        </button>
        <button class="discard" onClick={discard}>
          {translate(isConfirming ? "confirm_discard" : "discard")}
        </button>
      </div>
    </RecordedRow>
  );
}

/** Lists this phone's inspections: first those that need the inspector, then those on their way, then the rest. */
export function RecordedInspections({ inspector }: PanelProps): JSX.Element {
  const { refused, waiting } = inspector.outbox;
  const sent = inspector.sent.value;
  if (refused.value.length + waiting.value.length + sent.length === 0) {
    return <p class="minor">{translate("nothing_recorded")}</p>;
  }
  return (
    <ul id="recorded" class="rows">
      {refused.value.map((item) => (
        <RefusedRow key={item.id} inspector={inspector} item={item} />
      ))}
      {[...waiting.value].reverse().map(({ id, body, time }) => (
        <RecordedRow key={id} delivery="waiting" findings={body} time={time} />
      ))}
      {sent.map((inspection) => (
        <RecordedRow
          key={inspection.id}
          delivery="sent"
          findings={inspection}
          time={Date.parse(inspection.time)}
        >
          {!inspection.applied && <p class="warning">{translate("not_applied")}</p>}
        </RecordedRow>
      ))}
    </ul>
  );
}
