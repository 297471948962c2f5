import type { JSX } from "preact";
import { Checkbox } from "../../shared/components/fields";
import { LanguageButton, ThemeButton } from "../../shared/components/header_parts";
import { OfflineNotice } from "../../shared/components/offline_notice";
import { formatNumber } from "../../shared/i18n/format";
import { offlineSupport } from "../../shared/offline/support";
import type { Ringer } from "../device/ringer";
import type { ScreenLock } from "../device/wake_lock";
import { translate } from "../phrases";
import type { Crew } from "../state/crew";
import { formatDistance } from "./common";

export interface PageProps {
  crew: Crew;
  ringer: Ringer;
  screenLock: ScreenLock;
}

export function TrackerStatus({ crew: { tracker } }: { crew: Crew }): JSX.Element {
  const state = tracker.state.value;
  const styles = { off: "", tracking: "good", searching: "warning", denied: "error", needs_https: "error" };
  return (
    <p class={`tracker-status ${styles[state]}`} data-state={state}>
      {translate(`tracker_${state}`, formatDistance(tracker.position.value?.accuracy_m ?? 0))}
    </p>
  );
}

/** Is shown between missions, when the crew has time to put right what would fail on the next one. */
export function IdleView({ crew, screenLock }: PageProps): JSX.Element {
  return (
    <div id="idle" class="view">
      <h2>{translate("no_mission")}</h2>
      <p>{translate("keep_open")}</p>
      {crew.tracker.state.value === "tracking" && <TrackerStatus crew={crew} />}
      {!screenLock.isHeld.value && <p class="warning">{translate("screen_not_held")}</p>}
      {crew.known.value?.unit.service === "ems" && crew.crewCodes.value.length === 0 && (
        <p class="warning">{translate("nobody")}</p>
      )}
      <OfflineNotice isDurable={crew.actions.isDurable.value} />
    </div>
  );
}

export function DeviceView({ crew, ringer, screenLock }: PageProps): JSX.Element {
  const waitingFixes = crew.fixes.waiting.value.length;
  return (
    <div id="device" class="view">
      <Checkbox name="tracker" checked={crew.tracker.isOn.value} onToggle={(isOn) => crew.tracker.turn(isOn)}>
        {translate("tracker")}
      </Checkbox>
      <TrackerStatus crew={crew} />
      {crew.fixes.failure.value !== null && waitingFixes > 0 && (
        <p id="fixes-waiting">{translate("fixes_waiting", formatNumber(waitingFixes))}</p>
      )}
      <p id="screen-off" class="warning">
        {translate("screen_off")}
      </p>
      <p id="screen-lock" class={screenLock.isHeld.value ? "good" : "warning"}>
        {translate(screenLock.isHeld.value ? "screen_held" : "screen_not_held")}
      </p>
      {offlineSupport.value === "ready" && <p class="good">{translate("offline_ready")}</p>}
      <OfflineNotice isDurable={crew.actions.isDurable.value} />
      <div class="row">
        <button onClick={() => ringer.ring()}>{translate("test_ring")}</button>
        <LanguageButton />
        <ThemeButton />
      </div>
    </div>
  );
}
