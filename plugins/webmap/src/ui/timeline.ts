import { button, element } from "../core/dom";
import { formatClock } from "../core/format";
import { say, term } from "../core/words";
import type { Incident, Moment } from "../model/dispatch";
import { part } from "./advice";
import { codeText, ownText, statusText } from "./entry";

function momentRow({ time, kind, code, source, actor, crew, detail }: Moment): HTMLElement {
  const isOwnWords = kind !== "call" && kind !== "dispatched";
  const remarks = [
    source === "dispatcher" ? actor : term("source", source),
    kind === "en_route" ? crew : null,
    isOwnWords ? detail : null,
  ];
  return element(
    "li",
    {},
    element("time", {}, formatClock(Date.parse(time))),
    element(
      "span",
      {},
      term("moment", kind),
      " ",
      code && codeText(code),
      " ",
      element("small", {}, ...remarks.flatMap((remark) => (remark ? [ownText(remark), " "] : []))),
    ),
  );
}

/** The units that are on the incident now. */
export function unitRows(
  incident: Incident,
  statusOf: (code: string) => string,
  release: (code: string) => void,
) {
  const rows = incident.units
    .filter(({ clear }) => clear === null)
    .map(({ code, role }) =>
      element(
        "li",
        {},
        element("span", {}, codeText(code), " ", element("small", {}, term("role", role ?? ""))),
        statusText(statusOf(code)),
        button("release", () => release(code), say("release")),
      ),
    );
  return part("sent_units", "sent", rows);
}

export const timelineRows = (incident: Incident) =>
  part("timeline", "timeline", incident.timeline.map(momentRow));
