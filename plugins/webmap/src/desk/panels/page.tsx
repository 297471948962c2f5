import { mdiFormatListBulleted } from "@mdi/js";
import type { JSX } from "preact";
import { ConnectionBadge, OutageBanner } from "../../shared/components/connection";
import {
  Brand,
  DateAndTime,
  LanguageButton,
  SignOutButton,
  ThemeButton,
} from "../../shared/components/header_parts";
import { IconButton } from "../../shared/components/icon";
import { translate } from "../../shared/i18n/translate";
import type { PanelProps } from "./common";
import { DetailsPanel } from "./details";
import { DispatchPanel } from "./dispatch/panel";
import { EventsPanel } from "./events";
import { FalseAlarmDialog } from "./false_alarm";
import { IncidentsPanel } from "./incidents";
import { MapArea } from "./map_area/area";
import { ResponseTimesDialog } from "./response_times";
import { SearchBox } from "./search";
import { UnitsPanel } from "./units";

function Header({ desk }: PanelProps): JSX.Element {
  const { visibility } = desk.unitList;
  return (
    <header>
      <Brand subtitle={translate("subtitle")} />
      <SearchBox desk={desk} />
      <ConnectionBadge stream={desk.stream} />
      <DateAndTime clock={desk.clock} />
      <div class="switches">
        <IconButton
          id="switch-list"
          icon={mdiFormatListBulleted}
          label={translate("switch_list")}
          pressed={visibility.value === "on"}
          onClick={() => visibility.set(visibility.value === "on" ? "off" : "on")}
        />
        <ThemeButton />
        <LanguageButton />
        <SignOutButton session={desk.session} />
      </div>
    </header>
  );
}

export function DeskPage({ desk }: PanelProps): JSX.Element {
  return (
    <>
      <Header desk={desk} />
      <OutageBanner stream={desk.stream} clock={desk.clock} />
      <main>
        <UnitsPanel desk={desk} />
        <DispatchPanel desk={desk} />
        <MapArea desk={desk} />
        <div class="side">
          <IncidentsPanel desk={desk} />
          <DetailsPanel desk={desk} />
          <EventsPanel desk={desk} />
        </div>
      </main>
      <ResponseTimesDialog desk={desk} />
      <FalseAlarmDialog desk={desk} />
    </>
  );
}
