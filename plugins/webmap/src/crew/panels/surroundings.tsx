import type { JSX } from "preact";
import { Code, UserText, Warnings } from "../../shared/components/text";
import { formatNumber } from "../../shared/i18n/format";
import { localized, term } from "../../shared/i18n/translate";
import { isolateCode } from "../../shared/util/text";
import { translate } from "../phrases";
import type { Hospital, Hydrant, Mission, OtherUnit } from "../state/model";
import { describeJourney, Facts, formatDistance, PhoneLink, StatusChip } from "./common";

/** Each hydrant has the same number here as on the map. */
export function Hydrants({ hydrants }: { hydrants: Hydrant[] }): JSX.Element {
  const factsOf = ({ distance_m, mounting, flow_lpm, pressure_bar }: Hydrant) => [
    formatDistance(distance_m),
    mounting && term("value", mounting),
    flow_lpm !== null && translate("flow", formatNumber(flow_lpm)),
    pressure_bar !== null && translate("pressure", formatNumber(pressure_bar)),
  ];
  return (
    <section id="hydrants">
      <h3>{translate("hydrants")}</h3>
      {hydrants.length === 0 && <p class="warning">{translate("no_hydrants")}</p>}
      <ul>
        {hydrants.map((hydrant, index) => (
          <li key={hydrant.code}>
            <span class="number">{formatNumber(index + 1)}</span>
            <div>
              <UserText text={hydrant.address ?? hydrant.name ?? isolateCode(hydrant.code)} />
              <Facts texts={factsOf(hydrant)} />
              <Warnings texts={localized(hydrant, "warnings")} />
            </div>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Hospitals({ mission, hospitals }: { mission: Mission; hospitals: Hospital[] }): JSX.Element {
  const chosen = mission.hospital;
  const listed = hospitals.filter(({ code }) => !chosen || code === chosen.code);
  return (
    <section id="hospitals">
      <h3>{translate(chosen ? "hospital" : "hospitals")}</h3>
      {!chosen && <small>{translate("hospital_not_chosen")}</small>}
      <ul>
        {chosen && listed.length === 0 && (
          <li>
            <UserText text={chosen.name} />
          </li>
        )}
        {listed.map((hospital) => (
          <li key={hospital.code}>
            <div>
              <UserText text={hospital.name ?? hospital.code} />
              <Facts texts={[...describeJourney(hospital), translate("from_scene")]} />
              {hospital.full && <p class="warning">{translate("full")}</p>}
            </div>
            {hospital.phone && <PhoneLink phone={hospital.phone} />}
          </li>
        ))}
      </ul>
    </section>
  );
}

export function OtherUnits({ units }: { units: OtherUnit[] }): JSX.Element {
  return (
    <section id="other-units" hidden={units.length === 0}>
      <h3>{translate("other_units")}</h3>
      <ul>
        {units.map(({ code, role, state }) => (
          <li key={code}>
            <div>
              <Code code={code} /> <small>{role && term("role", role)}</small>
            </div>
            <StatusChip status={state} />
          </li>
        ))}
      </ul>
    </section>
  );
}
