import "../../styles/personnel.css";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { Code, UserText } from "../../../shared/components/text";
import { formatDigits, formatNumber } from "../../../shared/i18n/format";
import { localized, term, translator } from "../../../shared/i18n/translate";
import type { Incident } from "../../../shared/model/incident";
import type { CrewMember } from "../../../shared/model/personnel";
import { get } from "../../../shared/util/api";
import { isolateCode } from "../../../shared/util/text";

const translate = translator({
  title: ["پرسنل حاضر در محل", "On scene, by rank"],
  people: ["{} نفر", "{}"],
  unknown: ["پرسنل ثبت نشده:", "Nobody signed on:"],
});

interface IncidentPersonnel {
  on_scene: { rank: string; count: number; people: (CrewMember & { unit: string })[] }[];
  units: { code: string; state: string; crew: CrewMember[] }[];
}

function Rank({ rank, count, people }: IncidentPersonnel["on_scene"][number]): JSX.Element {
  return (
    <li data-rank={rank}>
      <b>
        {term("rank", rank)}: {translate("people", formatNumber(count))}
      </b>
      {people.map(({ code, name, named_rank, unit }) => (
        <p key={code}>
          <Code code={formatDigits(code)} /> <UserText text={name ?? ""} />
          <small>{named_rank && term("named_rank", named_rank)}</small>
          <small>{isolateCode(unit)}</small>
        </p>
      ))}
    </li>
  );
}

/** Shows who is on scene, and what is doubtful about the crews. A centre that signs nobody on sees nothing. */
export function PersonnelOnScene({ incident }: { incident: Incident }): JSX.Element | null {
  const personnel = useSignal<IncidentPersonnel | null>(null);
  useEffect(() => {
    let isCurrent = true;
    // An old list would name people who may have left, so a failure shows none.
    void get<IncidentPersonnel>(`/api/v1/incidents/${incident.id}/personnel`)
      .catch(() => null)
      .then((loaded) => {
        if (isCurrent) personnel.value = loaded;
      });
    return () => {
      isCurrent = false;
    };
  }, [incident]);
  if (!personnel.value) return null;
  const { on_scene, units } = personnel.value;
  const ranks = on_scene.filter(({ count }) => count > 0);
  const unknown = units.filter(({ state, crew }) => state === "on_scene" && crew.length === 0);
  const warnings = units
    .filter(({ state }) => state !== "clear")
    .flatMap(({ code: unit, crew }) =>
      crew.flatMap((member) =>
        localized(member, "warnings").map(
          (text) => `${isolateCode(unit)}: ${isolateCode(formatDigits(member.code))} ${text}`,
        ),
      ),
    );
  if (ranks.length === 0 && warnings.length === 0) return null;
  return (
    <div id="on-scene">
      <h3 hidden={ranks.length === 0}>{translate("title")}</h3>
      <ul>
        {ranks.map((rank) => (
          <Rank key={rank.rank} {...rank} />
        ))}
      </ul>
      {ranks.length > 0 && unknown.length > 0 && (
        <small>
          {translate("unknown")} {unknown.map(({ code }) => isolateCode(code)).join(" ")}
        </small>
      )}
      {warnings.map((text) => (
        <p class="warning">{text}</p>
      ))}
    </div>
  );
}
