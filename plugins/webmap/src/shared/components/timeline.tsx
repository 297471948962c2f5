import type { JSX } from "preact";
import { formatClock } from "../i18n/format";
import { term, translate } from "../i18n/translate";
import { actorName, type TimelineEntry } from "../model/incident";
import { language } from "../util/preferences";
import { Code, UserText } from "./text";
import { TitledList } from "./titled_list";

function TimelineRow(entry: TimelineEntry): JSX.Element {
  const { time, kind, code, source, actor, crew } = entry;
  const detail = entry[`detail_${language.value}`];
  const showsDetail = kind !== "call" && kind !== "dispatched";
  const remarks = [
    source === "dispatcher" ? actorName(actor) : term("source", source),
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
