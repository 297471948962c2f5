import { describeFailure, get, send } from "../core/api";
import { byId, element, fill, onClick } from "../core/dom";
import { formatClock } from "../core/format";
import { language } from "../core/preferences";
import { say, term } from "../core/words";
import type { Desk } from "../model/desk";
import { codeText, ownText } from "./entry";

interface RadioMessage {
  time: string;
  said: string | null;
  status: string;
  meaning_fa: string | null;
  meaning_en: string | null;
}

function radioRow({ time, said, status, meaning_fa, meaning_en }: RadioMessage): HTMLElement {
  const meaning = language.value === "fa" ? meaning_fa : meaning_en;
  return element(
    "li",
    {},
    element("time", {}, formatClock(Date.parse(time))),
    element("span", {}, meaning && codeText(said ?? ""), " ", meaning ?? term("status", status)),
  );
}

/** It may hold private codes, so it is fetched only when asked for, and never stays on the screen. */
function enableRadioLog(desk: Desk): void {
  const list = byId("radio-log");
  desk.selected.on(() => fill(list));
  const toggle = async () => {
    const code = desk.selectedCode("units");
    if (list.hasChildNodes() || !code) {
      fill(list);
      return;
    }
    const rows = await get<{ messages: RadioMessage[] }>(
      `/api/v1/units/${encodeURIComponent(code)}/radio`,
    ).then(
      ({ messages }) => (messages.length > 0 ? messages.map(radioRow) : [element("li", {}, say("no_radio"))]),
      (failure: unknown) => [element("li", { class: "error" }, describeFailure(failure))],
    );
    if (desk.selectedCode("units") === code) fill(list, ...rows);
  };
  onClick("show-radio", () => void toggle());
}

/** Shows who is signed in, and hides what their role may not do. A session that has ended leads to the sign-in page. */
export function showSession(desk: Desk): void {
  const ask = async () => {
    const session = await get<{ name: string | null; role: string }>("/api/v1/session").catch(() => null);
    if (!session) return;
    document.body.dataset.role = session.role;
    byId("sign-out").hidden = session.name === null;
    fill(byId("user-name"), ownText(session.name ?? ""));
  };
  desk.stream.health.watch(() => void ask());
  desk.clock.ticked.on(() => {
    if (desk.stream.health.value === "lost") void ask();
  });
  onClick("sign-out", () => void send("DELETE", "/api/v1/session").then(ask));
  enableRadioLog(desk);
}
