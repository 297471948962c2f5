import { mdiAlert, mdiCheckCircleOutline, mdiCircleSmall } from "@mdi/js";
import { describeFailure } from "../core/api";
import { button, byId, element, fill, svgIcon } from "../core/dom";
import { formatClock, formatNumber, formatTime } from "../core/format";
import { language } from "../core/preferences";
import { throttled } from "../core/signal";
import { say } from "../core/words";
import type { Desk } from "../model/desk";
import { type Feature, pointOf, textOf, timeOf } from "../model/features";
import { idOf, isWaiting } from "../model/feed";

const mostAlertsShown = 100;

function visit(desk: Desk, event: Feature): void {
  const unit = desk.fleet.units.get(textOf(event.properties.code));
  if (unit) desk.selected.set({ layer: "units", code: unit.code });
  const position = unit?.position ?? pointOf(event);
  if (position) desk.reveal.emit([position]);
}

async function acknowledge(desk: Desk, event: Feature): Promise<void> {
  fill(byId("feed-error"));
  try {
    await desk.feed.acknowledge(event);
  } catch (error) {
    fill(byId("feed-error"), say("not_acknowledged", describeFailure(error)));
  }
}

function eventRow(desk: Desk, event: Feature): HTMLElement {
  const facts = event.properties;
  const acknowledged = timeOf(facts.acknowledged);
  const remark = acknowledged === null ? null : ` · ${say("acknowledged", formatClock(acknowledged))}`;
  const waits = isWaiting(event);
  return element(
    "li",
    { class: waits ? "event waiting" : "event", "data-kind": textOf(facts.kind) },
    svgIcon(waits ? mdiAlert : facts.alert ? mdiCheckCircleOutline : mdiCircleSmall),
    button(
      "message",
      () => visit(desk, event),
      element("span", {}, textOf(facts[`message_${language.value}`])),
      element("small", {}, formatTime(timeOf(facts.time) ?? 0), remark),
    ),
    waits ? button("acknowledge", () => void acknowledge(desk, event), say("acknowledge")) : null,
  );
}

/** Rows are kept from one drawing to the next, so that a new event takes neither focus nor a click away. */
function eventList(desk: Desk, list: HTMLElement): (events: Feature[]) => void {
  let rows = new Map<string, HTMLElement>();
  return (events) => {
    const keyOf = (event: Feature) =>
      [idOf(event), language.value, ...Object.values(event.properties)].join();
    const old = rows;
    rows = new Map(events.map((event) => [keyOf(event), old.get(keyOf(event)) ?? eventRow(desk, event)]));
    for (const [key, row] of old) if (!rows.has(key)) row.remove();
    let next = list.firstElementChild;
    for (const row of rows.values()) {
      if (row === next) next = row.nextElementSibling;
      else list.insertBefore(row, next);
    }
  };
}

export function showFeed(desk: Desk): void {
  const showAlerts = eventList(desk, byId("alerts"));
  const showEvents = eventList(desk, byId("events"));
  const render = () => {
    const { waiting, settled } = desk.feed;
    showAlerts(waiting.slice(0, mostAlertsShown));
    showEvents(settled);
    const hidden = waiting.length - mostAlertsShown;
    fill(
      byId("alert-count"),
      waiting.length > 0 ? say("alerts_waiting", formatNumber(waiting.length)) : null,
    );
    fill(byId("more-alerts"), hidden > 0 ? say("more_alerts", formatNumber(hidden)) : null);
    byId("no-events").hidden = waiting.length + settled.length > 0;
  };
  desk.feed.changed.on(throttled(250, render));
  language.on(render);
}
