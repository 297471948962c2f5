import "./styles/index.css";
import { showMap } from "./map/view";
import { Desk } from "./model/desk";
import { showChrome } from "./ui/chrome";
import { showDetails } from "./ui/details";
import { showFeed } from "./ui/feed";
import { showFilters } from "./ui/filters";
import { showHealth } from "./ui/health";
import { showIncidents } from "./ui/incidents";
import { enableKeys } from "./ui/keys";
import { showLegend } from "./ui/legend";
import { enablePlacement } from "./ui/placement";
import { enableReplay } from "./ui/replay";
import { enableResponses } from "./ui/responses";
import { enableSearch } from "./ui/search";
import { showSession } from "./ui/session";
import { showUnitList } from "./ui/unit_list";

const desk = new Desk();
const panels = [
  showChrome,
  showHealth,
  showSession,
  showFilters,
  showUnitList,
  showDetails,
  showFeed,
  showIncidents,
  enableResponses,
  showLegend,
  enableSearch,
  enableReplay,
  enablePlacement,
  enableKeys,
];
for (const start of panels) start(desk);
desk.stream.open();

// The browser's console, and the tests, can look at the page's state through this.
void showMap(desk).then((map) => Object.assign(window, { didban: { desk, map } }));
