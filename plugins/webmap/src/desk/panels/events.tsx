import { mdiAlert, mdiCheckCircleOutline, mdiCircleSmall } from "@mdi/js";
import type { JSX } from "preact";
import { Icon } from "../../shared/components/icon";
import { ErrorMessage } from "../../shared/components/text";
import { formatClock, formatNumber, formatTime } from "../../shared/i18n/format";
import { translate } from "../../shared/i18n/translate";
import { eventId, isOpenAlert, isSpoofingAlert } from "../../shared/model/event_feed";
import { type Feature, textOf, timeOf } from "../../shared/model/features";
import { language } from "../../shared/util/preferences";
import type { PanelProps } from "./common";

const maxAlertsShown = 100;

function eventIcon(event: Feature): string {
  if (isOpenAlert(event)) return mdiAlert;
  return event.properties.alert ? mdiCheckCircleOutline : mdiCircleSmall;
}

function EventRow({ desk, event }: PanelProps & { event: Feature }): JSX.Element {
  const { properties } = event;
  const acknowledgedAt = timeOf(properties.acknowledged);
  return (
    <li class={isOpenAlert(event) ? "event waiting" : "event"} data-kind={textOf(properties.kind)}>
      <Icon path={eventIcon(event)} />
      <button type="button" class="message" onClick={() => desk.showEvent(event)}>
        <span>{textOf(properties[`message_${language.value}`])}</span>
        <small>
          {formatTime(timeOf(properties.time) ?? 0)}
          {properties.late === true && (
            <>
              {" "}
              <span class="warning-badge">{translate("late")}</span>
            </>
          )}
          {acknowledgedAt !== null && ` · ${translate("acknowledged", formatClock(acknowledgedAt))}`}
        </small>
      </button>
      <div class="event-actions" hidden={!desk.canDispatch.value}>
        {isOpenAlert(event) && (
          <button type="button" class="acknowledge" onClick={() => void desk.acknowledge(event)}>
            {translate("acknowledge")}
          </button>
        )}
        {isSpoofingAlert(event) && (
          <button type="button" class="dismiss" onClick={() => desk.falseAlarm.ask(event)}>
            {translate("false_alarm")}
          </button>
        )}
      </div>
    </li>
  );
}

export function EventsPanel({ desk }: PanelProps): JSX.Element {
  const alerts = desk.events.openAlerts.value;
  const history = desk.events.history.value;
  const isEmpty = desk.events.isLoaded.value && alerts.length + history.length === 0;
  const alertsNotShown = alerts.length - maxAlertsShown;
  // The key keeps a row's element when a new event arrives, so that the row keeps the focus and any click.
  const rows = (events: Feature[]) =>
    events.map((event) => <EventRow key={eventId(event)} desk={desk} event={event} />);
  return (
    <section id="feed" aria-label={translate("events")}>
      <h2>
        <span>{translate("events")}</span>
        <span id="alert-count" role="status">
          {alerts.length > 0 && translate("alerts_waiting", formatNumber(alerts.length))}
        </span>
      </h2>
      <ErrorMessage id="feed-error" message={desk.acknowledgeError.value} />
      <p id="no-events" class="empty-note" hidden={!isEmpty}>
        {translate("no_events")}
      </p>
      <div class="scroll">
        <ul id="alerts">{rows(alerts.slice(0, maxAlertsShown))}</ul>
        <p id="more-alerts" class="empty-note">
          {alertsNotShown > 0 && translate("more_alerts", formatNumber(alertsNotShown))}
        </p>
        <ul id="events">{rows(history)}</ul>
      </div>
    </section>
  );
}
