import { mdiClose, mdiCrosshairsGps, mdiHandBackRightOutline, mdiHistory, mdiRadioHandheld } from "@mdi/js";
import type { JSX } from "preact";
import { Entry, StatusLabel } from "../../shared/components/entry";
import { Icon, IconButton } from "../../shared/components/icon";
import { PropertyList } from "../../shared/components/property_list";
import { UserText } from "../../shared/components/text";
import { formatClock } from "../../shared/i18n/format";
import { describeFailure, term, translate } from "../../shared/i18n/translate";
import { language } from "../../shared/util/preferences";
import { isStatusInferred } from "../../shared/model/unit";
import type { RadioMessage } from "../state/details";
import { formatRadioCode } from "../state/shift/status_entry";
import { type PanelProps, useFocusRequests } from "./common";
import { FullBadge, FullButtons } from "./hospital_marks";
import { StatusPad } from "./units/status_pad";
import { UnitMission } from "./units/unit_mission";

function RadioRow({ message }: { message: RadioMessage }): JSX.Element {
  const meaning = message[`meaning_${language.value}`];
  return (
    <li>
      <time>{formatClock(Date.parse(message.time))}</time>
      <span>
        {meaning && formatRadioCode(message.said ?? "")} {meaning ?? term("status", message.status)}{" "}
        {message.value && <UserText text={message.value} />}
      </span>
    </li>
  );
}

function RadioLog({ desk }: PanelProps): JSX.Element {
  const log = desk.details.radioLog.value;
  const messages = log && "messages" in log ? log.messages : null;
  return (
    <ul id="radio-log" class="timeline">
      {log && "failure" in log && <li class="error">{describeFailure(log.failure)}</li>}
      {messages?.length === 0 && <li>{translate("no_radio")}</li>}
      {messages?.map((message) => (
        <RadioRow message={message} />
      ))}
    </ul>
  );
}

function UnitActions({ desk, code, hidden }: PanelProps & { code: string; hidden: boolean }): JSX.Element {
  useFocusRequests(desk, "start-replay", "start-place");
  const { isFollowing } = desk.map;
  return (
    <div id="details-actions" hidden={hidden}>
      <button
        id="follow"
        aria-pressed={isFollowing.value}
        onClick={() => (isFollowing.value = !isFollowing.value)}
      >
        <Icon path={mdiCrosshairsGps} />
        <span>{translate("follow")}</span>
      </button>
      <button id="start-replay" onClick={() => desk.openTool("replay", code)}>
        <Icon path={mdiHistory} />
        <span>{translate("replay")}</span>
      </button>
      <button id="start-place" hidden={!desk.canDispatch.value} onClick={() => desk.openTool("place", code)}>
        <Icon path={mdiHandBackRightOutline} />
        <span>{translate("place")}</span>
      </button>
      <IconButton
        id="show-radio"
        hidden={!desk.canDispatch.value}
        icon={mdiRadioHandheld}
        label={translate("radio_log")}
        onClick={() => void desk.details.toggleRadioLog()}
      />
    </div>
  );
}

export function DetailsPanel({ desk }: PanelProps): JSX.Element {
  const item = desk.details.description.value;
  const status = item?.status ?? null;
  return (
    <section id="details" aria-label={translate("details")} hidden={!item}>
      <div class="heading">
        <h2 id="details-name" class="entry">
          {item && (
            <Entry
              symbol={item.symbol}
              code={item.code}
              name={item.name}
              afterCode={
                status !== null && (
                  <StatusLabel status={status} isInferred={isStatusInferred(item.properties)} />
                )
              }
            />
          )}
        </h2>
        <IconButton
          id="details-close"
          class="borderless"
          icon={mdiClose}
          label={translate("close")}
          onClick={() => desk.select(null)}
        />
      </div>
      {item && status !== null && <UnitMission desk={desk} code={item.code} />}
      {item && status !== null && desk.canDispatch.value && (
        <StatusPad key={item.code} desk={desk} id="details-pad" code={item.code} />
      )}
      {item && desk.selected.value?.layer === "hospitals" && (
        <div id="details-hospital">
          <FullBadge desk={desk} code={item.code} />
          <FullButtons desk={desk} code={item.code} />
        </div>
      )}
      <UnitActions desk={desk} code={item?.code ?? ""} hidden={status === null} />
      <div class="scroll" tabIndex={0}>
        <RadioLog desk={desk} />
        <ul id="details-notes">
          {item?.warnings.map((warning) => (
            <li>{warning}</li>
          ))}
        </ul>
        <p id="details-meaning">{item?.meaning}</p>
        <PropertyList
          id="details-facts"
          properties={item?.properties ?? {}}
          position={item?.position ?? null}
        />
      </div>
    </section>
  );
}
