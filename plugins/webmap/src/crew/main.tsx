import "./crew.css";
import { effect } from "@preact/signals";
import { render } from "preact";
import { bindLanguageAndTheme } from "../shared/components/document";
import { enableOffline } from "../shared/offline/support";
import { onUnknownUser } from "../shared/util/api";
import { watch } from "../shared/util/reactive";
import { Ringer } from "./device/ringer";
import { ScreenLock } from "./device/wake_lock";
import { showMap } from "./map/view";
import { CrewPage } from "./panels/page";
import { translate } from "./phrases";
import { Crew } from "./state/crew";

/** A shorter gap in the track is not worth a notice. */
const noticedPauseMs = 60_000;

/** Takes the code of a scanned QR code out of the address, so that it stays out of the history and bookmarks. */
function takeInvitation(crew: Crew): void {
  const code = new URLSearchParams(location.hash.slice(1)).get("join");
  if (code === null) return;
  crew.invitation.value = code;
  history.replaceState(null, "", location.pathname + location.search);
}

function followVisibility(crew: Crew): void {
  let hiddenAt = Infinity;
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) {
      hiddenAt = crew.clock.now();
      return;
    }
    if (crew.known.value && crew.tracker.isOn.value && crew.clock.now() - hiddenAt > noticedPauseMs) {
      crew.addNotices([{ kind: "tracking_paused", incident: null }]);
    }
    crew.tracker.stop();
    void crew.poll();
  });
}

// A crew has no account. The state finds out from the same answer that the device must join.
onUnknownUser(() => undefined);
const crew = new Crew(isSecureContext ? navigator.geolocation : null);
const ringer = new Ringer();
const screenLock = new ScreenLock();

bindLanguageAndTheme();
effect(() => {
  document.title = translate("title");
  document.body.dataset.ringing = String(crew.isRinging.value);
});
watch(crew.isRinging, (isRinging) => ringer.setRinging(isRinging));
crew.news.on(() => ringer.chime());
takeInvitation(crew);
addEventListener("hashchange", () => takeInvitation(crew));
addEventListener("online", () => void crew.poll());
followVisibility(crew);

render(<CrewPage crew={crew} ringer={ringer} screenLock={screenLock} />, document.body);
crew.start();
void screenLock.hold();
void enableOffline();

// The tests and the browser's console read the page's state through window.didban.
void showMap("map", crew).then((map) => Object.assign(window, { didban: { crew, ringer, map } }));
