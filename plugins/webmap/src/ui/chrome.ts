import * as mdi from "@mdi/js";
import { byId, onClick, svgIcon } from "../core/dom";
import { formatClock, formatDay } from "../core/format";
import { language, preference, theme } from "../core/preferences";
import { type Phrase, say } from "../core/words";
import type { Desk } from "../model/desk";

const icons: Record<string, string> = {
  alert: mdi.mdiAlert,
  chart: mdi.mdiChartBar,
  close: mdi.mdiClose,
  fit: mdi.mdiFitToScreenOutline,
  follow: mdi.mdiCrosshairsGps,
  layers: mdi.mdiLayersOutline,
  list: mdi.mdiFormatListBulleted,
  minus: mdi.mdiMinus,
  pause: mdi.mdiPause,
  place: mdi.mdiHandBackRightOutline,
  play: mdi.mdiPlay,
  plus: mdi.mdiPlus,
  refresh: mdi.mdiRefresh,
  replay: mdi.mdiHistory,
  radio: mdi.mdiRadioHandheld,
  sign_out: mdi.mdiLogout,
  search: mdi.mdiMagnify,
  theme: mdi.mdiThemeLightDark,
};

function eachWith(attribute: string, use: (element: Element, value: string) => void): void {
  for (const found of document.querySelectorAll(`[${attribute}]`))
    use(found, found.getAttribute(attribute) ?? "");
}

/** index.html names phrases in data-text, data-label and data-hint. */
function translatePage(): void {
  document.documentElement.lang = language.value;
  document.documentElement.dir = language.value === "fa" ? "rtl" : "ltr";
  eachWith("data-text", (found, phrase) => (found.textContent = say(phrase as Phrase)));
  eachWith("data-hint", (found, phrase) => {
    for (const name of ["placeholder", "aria-label"]) found.setAttribute(name, say(phrase as Phrase));
  });
  eachWith("data-label", (found, phrase) => {
    found.setAttribute("aria-label", say(phrase as Phrase));
    if (found instanceof HTMLButtonElement) found.title = say(phrase as Phrase);
  });
}

/** The fixed parts of the page: its words, icons, clock and switches. */
export function showChrome(desk: Desk): void {
  eachWith("data-icon", (found, name) => found.prepend(svgIcon(icons[name] ?? "")));
  language.watch(translatePage);
  theme.watch((chosen) => (document.documentElement.dataset.theme = chosen));
  onClick("language", () => language.set(language.value === "fa" ? "en" : "fa"));
  onClick("theme", () => theme.set(theme.value === "dark" ? "light" : "dark"));

  const list = preference("list", ["on", "off"], "on");
  list.watch((state) => {
    byId("fleet").hidden = state === "off";
    byId("switch-list").setAttribute("aria-pressed", String(state === "on"));
  });
  onClick("switch-list", () => list.set(list.value === "on" ? "off" : "on"));

  const showTime = () => {
    byId("clock").textContent = formatClock(desk.clock.now());
    byId("date").textContent = formatDay(desk.clock.now());
  };
  desk.clock.ticked.on(showTime);
  language.watch(showTime);
}
