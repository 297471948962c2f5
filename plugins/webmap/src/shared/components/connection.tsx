import { mdiAlert } from "@mdi/js";
import type { ComponentChildren, JSX } from "preact";
import { formatAge, formatClock } from "../i18n/format";
import { translate } from "../i18n/translate";
import type { Clock } from "../model/clock";
import type { Stream } from "../model/stream";
import { Icon } from "./icon";
import { UserText } from "./text";

export function ConnectionBadge({ stream }: { stream: Stream }): JSX.Element {
  return <span id="health">{translate(stream.health.value)}</span>;
}

function outageDetail(stream: Stream, clock: Clock): ComponentChildren {
  if (stream.health.value === "troubled") return <UserText text={stream.problem.value ?? ""} />;
  const lastTime = stream.lastMessageTime.value;
  if (lastTime === null) return translate("never_connected");
  return translate("lost_since", formatClock(lastTime), formatAge(clock.time.value - lastTime));
}

/** Says across the whole page that what the page shows is not live. */
export function OutageBanner({ stream, clock }: { stream: Stream; clock: Clock }): JSX.Element {
  const isDown = stream.isDown.value;
  return (
    <section id="banner" aria-labelledby="banner-title" hidden={!isDown}>
      <Icon path={mdiAlert} />
      <strong id="banner-title" role="alert">
        {isDown && translate(stream.health.value === "lost" ? "lost_title" : "troubled_title")}
      </strong>
      <span id="banner-detail">{isDown && outageDetail(stream, clock)}</span>
    </section>
  );
}
