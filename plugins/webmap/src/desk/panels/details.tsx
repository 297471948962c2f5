import { mdiClose, mdiCrosshairsGps, mdiHandBackRightOutline, mdiHistory, mdiRadioHandheld } from "@mdi/js";
import type { JSX } from "preact";
import { Entry, StatusLabel } from "../../shared/components/entry";
import { Icon, IconButton } from "../../shared/components/icon";
import { PropertyList } from "../../shared/components/property_list";
import { Code, UserText } from "../../shared/components/text";
import { formatClock } from "../../shared/i18n/format";
import { describeFailure, term, translate } from "../../shared/i18n/translate";
import { language } from "../../shared/util/preferences";
import { isStatusInferred } from "../../shared/model/unit";
import type { RadioMessage } from "../state/details";
import { type PanelProps, useFocusRequests } from "./common";

function RadioRow({ message }: { message: RadioMessage }): JSX.Element {
  const meaning = message[`meaning_${language.value}`];
  return (
    <li>
      <time>{formatClock(Date.parse(message.time))}</time>
      <span>
        {meaning && <Code code={message.said ?? ""} />} {meaning ?? term("status", message.status)}{" "}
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
      <button id="start-place" onClick={() => desk.openTool("place", code)}>
        <Icon path={mdiHandBackRightOutline} />
        <span>{translate("place")}</span>
      </button>
      <IconButton
        id="show-radio"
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
      <UnitActions desk={desk} code={item?.code ?? ""} hidden={status === null} />
      <div class="scroll">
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
