import "./styles/index.css";
import { effect } from "@preact/signals";
import { render } from "preact";
import { bindDocumentAttributes } from "../shared/components/document";
import { formatNumber } from "../shared/i18n/format";
import { translate } from "../shared/i18n/translate";
import { showMap } from "./map/view";
import { DeskPage } from "./panels/page";
import { handleShortcut } from "./panels/shortcuts";
import { Desk } from "./state/desk";

/** The title shows an outage and the number of open alerts, so that they are seen from another tab too. */
function pageTitle({ stream, events }: Desk): string {
  const outage = stream.isDown.value ? `⚠ ${translate(stream.health.value)} · ` : "";
  const alertCount = events.openAlerts.value.length;
  const alerts = alertCount > 0 ? `(${formatNumber(alertCount)}) ` : "";
  return outage + alerts + translate("title");
}

const desk = new Desk();
bindDocumentAttributes(desk.stream, desk.session);
effect(() => {
  document.title = pageTitle(desk);
});
render(<DeskPage desk={desk} />, document.body);
document.addEventListener("keydown", (event) => handleShortcut(desk, event));
desk.start();

// A link has done its work once the incident is open. A reload must bring back the call that is open by then.
const address = new URL(location.href);
address.searchParams.delete("incident");
history.replaceState(null, "", address);

// The tests and the browser's console read the page's state through window.didban.
void showMap("map", desk).then((map) => Object.assign(window, { didban: { desk, map } }));
