import type { JSX } from "preact";
import { formatClock } from "../i18n/format";
import { term, translate } from "../i18n/translate";
import type { TimelineEntry } from "../model/incident";
import { Code, UserText } from "./text";
import { TitledList } from "./titled_list";

function TimelineRow({ time, kind, code, source, actor, crew, detail }: TimelineEntry): JSX.Element {
  const showsDetail = kind !== "call" && kind !== "dispatched";
  const remarks = [
    source === "dispatcher" ? actor : term("source", source),
    kind === "en_route" ? crew : null,
    showsDetail ? detail : null,
  ];
  return (
    <li>
      <time>{formatClock(Date.parse(time))}</time>
      <span>
        {term("timeline", kind)} {code && <Code code={code} />}{" "}
        <small>{remarks.flatMap((remark) => (remark ? [<UserText text={remark} />, " "] : []))}</small>
      </span>
    </li>
  );
}

export function Timeline({ entries }: { entries: TimelineEntry[] }): JSX.Element {
  return (
    <TitledList title={translate("timeline")} class="timeline">
      {entries.map((entry) => (
        <TimelineRow {...entry} />
      ))}
    </TitledList>
  );
}
