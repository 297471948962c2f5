import "./inspect.css";
import { effect } from "@preact/signals";
import { render } from "preact";
import { bindLanguageAndTheme } from "../shared/components/document";
import { enableOffline } from "../shared/offline/support";
import { watch } from "../shared/util/reactive";
import { InspectorPage } from "./panels/page";
import { translate } from "./phrases";
import { HydrantList } from "./state/hydrant_list";
import { Inspector } from "./state/inspector";
import { keptInBrowser } from "./state/kept_value";
import { Locator } from "./state/locator";

const contactIntervalMs = 30_000;

/** Makes the phone's own back button close the form, and not the page. */
function followBackButton({ form }: Inspector): void {
  const isFormOpen = {
    get value() {
      return form.draft !== null;
    },
  };
  watch(isFormOpen, (isOpen) => {
    if (isOpen && history.state !== "form") history.pushState("form", "");
  });
  addEventListener("popstate", () => form.close());
}

/** The position is followed only while the page is seen, to spare the battery. */
function followVisibility(inspector: Inspector): void {
  const apply = () => {
    if (document.hidden) {
      inspector.locator.stop();
    } else {
      inspector.locator.start();
      void inspector.contact();
    }
  };
  document.addEventListener("visibilitychange", apply);
  apply();
}

const inspector = new Inspector(
  new HydrantList(keptInBrowser("hydrants")),
  new Locator(navigator.geolocation),
);

bindLanguageAndTheme();
effect(() => {
  document.title = translate("title");
});
render(<InspectorPage inspector={inspector} />, document.body);
void inspector.list.open();
void enableOffline();
followBackButton(inspector);
followVisibility(inspector);
addEventListener("online", () => void inspector.contact());
setInterval(() => void inspector.contact(), contactIntervalMs);

// The tests and the browser's console read the page's state through window.didban.
Object.assign(window, { didban: { inspector } });
