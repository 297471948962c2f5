import type { ComponentChildren, JSX } from "preact";
import { formatAge, formatNumber } from "../i18n/format";
import { term, translate } from "../i18n/translate";
import { numberOf, textOf } from "../model/features";
import { isStatusInferred, type Unit } from "../model/unit";
import { statusStyle, unitSymbol } from "../symbols/catalogue";
import { symbolUrl } from "../symbols/painter";
import { Icon } from "./icon";
import { Code, UserText } from "./text";

/** Shows one of the map's symbols in a panel. */
export function SymbolImage({ symbol }: { symbol: string }): JSX.Element {
  return <img class="symbol" src={symbolUrl(symbol)} alt="" />;
}

interface StatusLabelProps {
  status: string;
  /** True if no person gave the status, and the server worked it out from GPS. */
  isInferred?: boolean;
}

export function StatusLabel({ status, isInferred = false }: StatusLabelProps): JSX.Element {
  const { colour, glyph } = statusStyle(status);
  return (
    <span class="status">
      <span class="status-icon" style={{ backgroundColor: colour }}>
        <Icon path={glyph} />
      </span>
      {term("status", status)}
      {isInferred && (
        <small class="inferred" title={translate("inferred_hint")}>
          {translate("inferred")}
        </small>
      )}
    </span>
  );
}

interface EntryProps {
  symbol: string;
  code: string;
  name: string;
  afterCode?: ComponentChildren;
  afterName?: ComponentChildren;
}

/** The content of a row about one thing. The element around it must have the class "entry". */
export function Entry({ symbol, code, name, afterCode, afterName }: EntryProps): JSX.Element {
  return (
    <>
      <SymbolImage symbol={symbol} />
      <span class="line">
        <Code code={code} />
        {afterCode}
      </span>
      <span class="line minor">
        <UserText text={name} />
        {afterName}
      </span>
    </>
  );
}

/** Says why a unit's position is not live, if it is not. */
export function PositionDoubt({ unit, now }: { unit: Unit; now: number }): JSX.Element | null {
  if (unit.trust === "live") return null;
  const age = unit.time === null ? "" : ` · ${formatAge(now - unit.time)}`;
  return <span class="warning-badge">{term("trust", unit.trust) + age}</span>;
}

/** Returns the speed of a live unit, or else the reason why its position is not live. */
function positionRemark(unit: Unit, now: number): JSX.Element | null {
  if (unit.trust !== "live") return <PositionDoubt unit={unit} now={now} />;
  const speed = Math.round(numberOf(unit.properties.speed) ?? 0);
  return speed > 0 ? <span>{translate("kmh", formatNumber(speed))}</span> : null;
}

export function UnitEntry({ unit, now }: { unit: Unit; now: number }): JSX.Element {
  return (
    <Entry
      symbol={unitSymbol(unit)}
      code={unit.code}
      name={unit.properties.registered ? textOf(unit.properties.name) : translate("unregistered")}
      afterCode={<StatusLabel status={unit.status} isInferred={isStatusInferred(unit.properties)} />}
      afterName={positionRemark(unit, now)}
    />
  );
}
