import { mdiAccountGroup, mdiCellphoneCog, mdiCheckBold, mdiMapMarkerPath, mdiRadioHandheld } from "@mdi/js";
import type { JSX } from "preact";
import { Icon } from "../../shared/components/icon";
import { formatNumber } from "../../shared/i18n/format";
import { statusStyle } from "../../shared/symbols/catalogue";
import { isolateCode } from "../../shared/util/text";
import { translate } from "../phrases";
import type { Crew, View } from "../state/crew";
import { Banners } from "./banners";
import { StatusChip } from "./common";
import { DeviceView, IdleView, type PageProps } from "./device";
import { JoinPage } from "./join";
import { MissionView } from "./mission";
import { PeopleView } from "./people";
import { RadioView } from "./radio";
import { SosButton } from "./sos";

const views: [View, string][] = [
  ["mission", mdiMapMarkerPath],
  ["radio", mdiRadioHandheld],
  ["people", mdiAccountGroup],
  ["device", mdiCellphoneCog],
];

function LargeButtons({ crew }: { crew: Crew }): JSX.Element {
  const isPaused = crew.areButtonsPaused.value;
  if (crew.needsAnswer.value) {
    return (
      <button id="acknowledge" class="large" disabled={isPaused} onClick={() => void crew.acknowledge()}>
        <Icon path={mdiCheckBold} />
        {translate("acknowledge")}
      </button>
    );
  }
  return (
    <>
      {crew.steps.value.map((step) => {
        const { colour, glyph } = statusStyle(step === "finished" ? "available" : step);
        return (
          <button
            key={step}
            class="large"
            data-step={step}
            style={{ background: colour }}
            disabled={isPaused}
            onClick={() => void crew.takeStep(step)}
          >
            <Icon path={glyph} />
            {translate(step)}
          </button>
        );
      })}
    </>
  );
}

function Footer({ crew }: { crew: Crew }): JSX.Element {
  const unsent = crew.actions.waiting.value.filter(({ body }) => body.kind !== "received").length;
  return (
    <footer>
      <p id="unsent" role="status">
        {unsent > 0 && translate("unsent", formatNumber(unsent))}
      </p>
      <div id="steps" hidden={crew.view.value !== "mission" && !crew.needsAnswer.value}>
        <LargeButtons crew={crew} />
      </div>
      <nav>
        {views.map(([view, icon]) => (
          <button
            key={view}
            data-view={view}
            aria-pressed={crew.view.value === view}
            onClick={() => (crew.view.value = view)}
          >
            <Icon path={icon} />
            {translate(view)}
          </button>
        ))}
      </nav>
    </footer>
  );
}

function UnitPage(props: PageProps): JSX.Element {
  const { crew } = props;
  const unit = crew.known.value?.unit;
  const view = crew.view.value;
  const isInferred = unit?.status_inferred === true && unit.status === crew.status.value;
  return (
    <>
      <header>
        <h1 id="unit">{isolateCode(unit?.code ?? "")}</h1>
        <div id="status">
          <StatusChip status={crew.status.value} />
          {isInferred && <small>{translate("inferred")}</small>}
        </div>
        <SosButton crew={crew} />
      </header>
      <main>
        <Banners {...props} />
        <div id="views" tabIndex={0}>
          <MissionView crew={crew} />
          {view === "mission" && !crew.mission.value && <IdleView {...props} />}
          {view === "radio" && <RadioView crew={crew} />}
          {view === "people" && <PeopleView crew={crew} />}
          {view === "device" && <DeviceView {...props} />}
        </div>
      </main>
      <Footer crew={crew} />
    </>
  );
}

export function CrewPage(props: PageProps): JSX.Element {
  const { crew } = props;
  const isJoining = crew.invitation.value !== null || (!crew.known.value && crew.hasAsked.value);
  return (
    <>
      {isJoining && <JoinPage crew={crew} />}
      <div id="unit-page" key="unit" hidden={isJoining || !crew.known.value}>
        <UnitPage {...props} />
      </div>
    </>
  );
}
