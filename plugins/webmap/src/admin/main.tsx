import "./styles.css";
import { effect } from "@preact/signals";
import { render } from "preact";
import { bindDocumentAttributes } from "../shared/components/document";
import { translate } from "../shared/i18n/translate";
import { say } from "./i18n/phrases";
import { showMapOnDemand } from "./map/view";
import { AdminPage } from "./panels/page";
import { Admin } from "./state/admin";

const admin = new Admin();
bindDocumentAttributes(admin.stream, admin.session);
effect(() => {
  document.title = `${say(admin.section.value)} · ${translate("title")}`;
});
admin.follow(location.hash);
addEventListener("hashchange", () => admin.follow(location.hash));
// A file that is dropped beside its box would otherwise replace the page.
for (const kind of ["dragover", "drop"]) addEventListener(kind, (event) => event.preventDefault());
render(<AdminPage admin={admin} />, document.body);
admin.start();

// The tests and the browser's console read the page's state through window.didban.
Object.assign(window, { didban: { admin } });
showMapOnDemand(admin, (map) => Object.assign(window, { didban: { admin, map } }));
