import { mdiBellRing, mdiFitToScreen } from "@mdi/js";
import type { JSX } from "preact";
import { Icon, IconButton } from "../../shared/components/icon";
import { UserText, Warnings } from "../../shared/components/text";
import { formatDigits, formatNumber } from "../../shared/i18n/format";
import { localized, term } from "../../shared/i18n/translate";
import { translate } from "../phrases";
import type { Crew } from "../state/crew";
import type { Mission } from "../state/model";
import { describeJourney, Facts, formatDistance, formatMinute, PhoneLink } from "./common";
import { Hospitals, Hydrants, OtherUnits } from "./surroundings";

function Heading({ crew, mission }: { crew: Crew; mission: Mission }): JSX.Element {
  const facts = [
    translate("incident", formatDigits(String(mission.incident))),
    translate("priority", formatNumber(mission.priority)),
    translate("sent_at", formatMinute(Date.parse(mission.dispatched))),
    mission.role && term("role", mission.role),
  ];
  const hospital = crew.isBoundForHospital.value ? mission.hospital : null;
  return (
    <div id="mission-heading">
      {crew.needsAnswer.value && (
        <p id="new-mission" role="alert">
          <Icon path={mdiBellRing} />
          {translate("new_mission")}
        </p>
      )}
      <h2 id="address">
        <UserText text={hospital?.name ?? mission.address ?? translate("no_address")} />
      </h2>
      <p id="mission-title">{localized(mission, "title")}</p>
      <p>{localized(mission, "facts")}</p>
      <Facts texts={facts} />
      {mission.stage > 0 && <p class="warning">{translate("stage", formatNumber(mission.stage))}</p>}
    </div>
  );
}

function RouteSummary({ crew, mission }: { crew: Crew; mission: Mission }): JSX.Element | null {
  const route = crew.route.value;
  const guidance = crew.guidance.value;
  const isTransporting = crew.status.value === "transporting";
  if (!route || !guidance) {
    const isDriving = isTransporting || crew.status.value === "en_route";
    return isDriving ? <p class="warning">{translate("no_route")}</p> : null;
  }
  const facts = [
    ...describeJourney(route),
    route.from === "station" && translate("from_station"),
    route.from === "scene" && translate("from_scene"),
    !crew.isConnected.value && translate("as_of", formatMinute(Date.parse(guidance.time))),
  ];
  const warnings = [];
  if (route.basis !== "road") warnings.push(translate("straight_line"));
  if (route.blocked_m > 0) warnings.push(translate("blocked", formatDistance(route.blocked_m)));
  if (isTransporting && !mission.hospital) warnings.push(translate("suggested_route"));
  return (
    <div id="route">
      <Facts texts={facts} />
      <Warnings texts={warnings} />
    </div>
  );
}

function CallDetails({ mission: { notes, callers } }: { mission: Mission }): JSX.Element {
  return (
    <>
      <section id="notes" hidden={notes.length === 0}>
        <h3>{translate("notes")}</h3>
        <ul>
          {[...notes].reverse().map(({ text, time }) => (
            <li>
              <UserText text={text} />
              <small>{formatMinute(Date.parse(time))}</small>
            </li>
          ))}
        </ul>
      </section>
      <section id="callers" hidden={callers.length === 0}>
        <h3>{translate("callers")}</h3>
        <ul>
          {callers.map(({ name, phone }) => (
            <li>
              <UserText text={name ?? ""} />
              {phone && <PhoneLink phone={phone} />}
            </li>
          ))}
        </ul>
      </section>
    </>
  );
}

/** The map's element stays in the page all the time, because MapLibre keeps hold of it. */
export function MissionView({ crew }: { crew: Crew }): JSX.Element {
  const mission = crew.mission.value;
  const guidance = crew.guidance.value;
  const isEms = crew.known.value?.unit.service === "ems";
  return (
    <div id="mission" hidden={crew.view.value !== "mission" || !mission}>
      {mission && <Heading crew={crew} mission={mission} />}
      <div id="map-frame" key="map">
        <div id="map" />
        <IconButton
          id="show-all"
          icon={mdiFitToScreen}
          label={translate("show_all")}
          onClick={() => crew.wholeRouteWanted.emit()}
        />
      </div>
      {mission && (
        <div id="mission-details">
          <RouteSummary crew={crew} mission={mission} />
          <CallDetails mission={mission} />
          {isEms && <Hospitals mission={mission} hospitals={guidance?.hospitals ?? []} />}
          {!isEms && guidance && <Hydrants hydrants={guidance.hydrants} />}
          <OtherUnits units={mission.units} />
        </div>
      )}
    </div>
  );
}
