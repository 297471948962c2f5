import { mdiFormatListBulleted } from "@mdi/js";
import type { JSX } from "preact";
import { ConnectionBadge, OutageBanner } from "../../shared/components/connection";
import {
  AdminButton,
  Brand,
  DateAndTime,
  LanguageButton,
  SignOutButton,
  ThemeButton,
} from "../../shared/components/header_parts";
import { IconButton } from "../../shared/components/icon";
import { translate } from "../../shared/i18n/translate";
import { AlertSound } from "./alert_sound";
import { ClosuresPanel } from "./closures/panel";
import type { PanelProps } from "./common";
import { DetailsPanel } from "./details";
import { DispatchPanel } from "./dispatch/panel";
import { EventsPanel } from "./events";
import { FalseAlarmDialog } from "./false_alarm";
import { FeedbackMessage } from "./feedback";
import { HistoryPanel } from "./history/panel";
import { ReportDialog } from "./history/report_dialog";
import { MapArea } from "./map_area/area";
import { QueuePanel } from "./queue";
import { ReportDownloads } from "./report_downloads";
import { ResponseTimesDialog } from "./response_times";
import { SearchBox } from "./search";
import { BoardPanel } from "./units/board";
import { CommandBox } from "./units/command_box";

function Header({ desk }: PanelProps): JSX.Element {
  const { visibility } = desk.unitList;
  return (
    <header>
      <Brand subtitle={translate("subtitle")} />
      <SearchBox desk={desk} />
      <CommandBox desk={desk} />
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
        <ReportDownloads desk={desk} />
        <AdminButton session={desk.session} />
        <ThemeButton />
        <LanguageButton />
        <SignOutButton session={desk.session} />
      </div>
    </header>
  );
}

/** The board and the call take turns in this column, which has one width so that the map stays where it is. */
function WorkColumn({ desk }: PanelProps): JSX.Element {
  const isCalling = desk.isBoardReplaced.value;
  const isEmpty = !isCalling && desk.unitList.visibility.value === "off";
  return (
    <div class={["work", isCalling && "calling", isEmpty && "empty"].filter(Boolean).join(" ")}>
      <BoardPanel desk={desk} />
      <DispatchPanel desk={desk} />
      <ClosuresPanel desk={desk} />
      <HistoryPanel desk={desk} />
      <DetailsPanel desk={desk} />
    </div>
  );
}

export function DeskPage({ desk }: PanelProps): JSX.Element {
  return (
    <>
      <Header desk={desk} />
      <OutageBanner stream={desk.stream} clock={desk.clock} />
      <main>
        <WorkColumn desk={desk} />
        <MapArea desk={desk} />
        <div class="side">
          <QueuePanel desk={desk} />
          <EventsPanel desk={desk} />
          {/* A viewer cannot acknowledge an alert, and so could never stop the sound. */}
          {desk.canDispatch.value && <AlertSound desk={desk} />}
        </div>
        <FeedbackMessage desk={desk} />
      </main>
      <ResponseTimesDialog desk={desk} />
      <FalseAlarmDialog desk={desk} />
      <ReportDialog desk={desk} />
    </>
  );
}
