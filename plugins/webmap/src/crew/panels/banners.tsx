import { mdiVolumeOff } from "@mdi/js";
import type { ComponentChildren, JSX } from "preact";
import { Icon } from "../../shared/components/icon";
import { formatDigits } from "../../shared/i18n/format";
import { describeFailure } from "../../shared/i18n/translate";
import { translate } from "../phrases";
import type { Crew } from "../state/crew";
import { formatMinute } from "./common";
import { type PageProps, TrackerStatus } from "./device";

interface BannerProps {
  kind: string;
  onDismiss?: () => void;
  children: ComponentChildren;
}

function Banner({ kind, onDismiss, children }: BannerProps): JSX.Element {
  return (
    <div class="banner" data-kind={kind} role="alert">
      <p>{children}</p>
      {onDismiss && <button onClick={onDismiss}>{translate("seen")}</button>}
    </div>
  );
}

function SosBanner({ crew }: { crew: Crew }): JSX.Element | null {
  const deliveredAt = crew.sosDeliveredAt.value;
  if (crew.isSosWaiting.value) return <Banner kind="sos_waiting">{translate("sos_waiting")}</Banner>;
  if (deliveredAt === null) return null;
  return (
    <Banner kind="sos_delivered" onDismiss={() => crew.sosDeliveredAt.set(null)}>
      {translate("sos_delivered", formatMinute(deliveredAt))}
    </Banner>
  );
}

export function Banners({ crew, ringer }: PageProps): JSX.Element {
  const hasTrackerFault = !["off", "tracking"].includes(crew.tracker.state.value);
  return (
    <div id="banners">
      <SosBanner crew={crew} />
      {crew.hasAsked.value && !crew.isConnected.value && (
        <Banner kind="no_connection">
          <strong>{translate("no_connection")}</strong>{" "}
          {translate("heard_at", formatMinute(crew.heardAt.value))}
        </Banner>
      )}
      {crew.error.value && <Banner kind="error">{crew.error.value()}</Banner>}
      {crew.notices.value.map((notice) => (
        <Banner key={notice.kind} kind={notice.kind} onDismiss={() => crew.dismiss(notice)}>
          {translate(notice.kind, formatDigits(String(notice.incident)))}
        </Banner>
      ))}
      {crew.actions.refused.value.map((item) => (
        <Banner key={item.id} kind="refused" onDismiss={() => void crew.actions.discard([item])}>
          {translate("refused")} {describeFailure(item.refusal)}
        </Banner>
      ))}
      {hasTrackerFault && crew.view.value !== "device" && <TrackerStatus crew={crew} />}
      {/* Any tap on the page turns the sound on, so this button needs no handler of its own. */}
      <button id="sound-off" hidden={ringer.canSound.value}>
        <Icon path={mdiVolumeOff} />
        {translate("tap_for_sound")}
      </button>
    </div>
  );
}
