import type { JSX } from "preact";
import { PositionDoubt, StatusLabel, SymbolImage } from "../../../shared/components/entry";
import { Select, TextField } from "../../../shared/components/fields";
import { Code, UserText } from "../../../shared/components/text";
import { VirtualList } from "../../../shared/components/virtual_list";
import { formatNumber } from "../../../shared/i18n/format";
import { termKeys } from "../../../shared/i18n/terms";
import { term } from "../../../shared/i18n/translate";
import { textOf, timeOf } from "../../../shared/model/features";
import { isStatusInferred, type Unit } from "../../../shared/model/unit";
import { unitSymbol } from "../../../shared/symbols/catalogue";
import { translate } from "../../phrases";
import type { StationGroup } from "../../state/shift/unit_list";
import type { PanelProps } from "../common";
import { formatElapsed } from "../elapsed";

/** The buttons filter by status, and also show how many units have each status. */
function StatusButtons({ desk: { unitList } }: PanelProps): JSX.Element {
  return (
    <div id="filter-status" role="group" aria-label={translate("by_status")}>
      {termKeys("status").map((status) => {
        const count = unitList.listing.value.countByStatus.get(status) ?? 0;
        return (
          <button
            type="button"
            class={count === 0 ? "chip empty" : "chip"}
            data-status={status}
            aria-pressed={unitList.fields.value.statuses.includes(status)}
            onClick={() => unitList.toggleStatus(status)}
          >
            <StatusLabel status={status} />
            <b>{formatNumber(count)}</b>
          </button>
        );
      })}
    </div>
  );
}

function Filters({ desk }: PanelProps): JSX.Element {
  const { unitList } = desk;
  const fields = unitList.fields.value;
  return (
    <div class="filters">
      <TextField
        id="filter-text"
        type="search"
        keepsOrder
        hint={translate("filter_text")}
        maxLength={100}
        value={fields.text}
        onEdit={(text) => unitList.changeFilter({ text })}
      />
      {(["service", "trust"] as const).map((group) => (
        <Select
          id={`filter-${group}`}
          label={translate(`by_${group}`)}
          value={fields[group]}
          options={[
            { value: "", text: translate(`any_${group}`) },
            ...termKeys(group).map((value) => ({ value, text: term(group, value) })),
          ]}
          onSelect={(value) => unitList.changeFilter({ [group]: value })}
        />
      ))}
      <StatusButtons desk={desk} />
    </div>
  );
}

function StationHeading({ desk, group }: PanelProps & { group: StationGroup }): JSX.Element {
  const { station, codes, freeCount } = group;
  const name = station ? desk.unitList.stationNames.value.get(station) : translate("no_station");
  return (
    <>
      <b>{name ? <UserText text={name} /> : <Code code={station} />}</b>
      <span class={freeCount === 0 ? "warning-badge" : undefined}>
        {translate("free_of", formatNumber(freeCount), formatNumber(codes.length))}
      </span>
    </>
  );
}

function UnitRow({ desk, unit, now }: PanelProps & { unit: Unit; now: number }): JSX.Element {
  const { properties } = unit;
  const since = timeOf(properties.status_time);
  const mission = desk.queue.missions.value.get(unit.code);
  const isOverdue = mission !== undefined && mission.unit.overdue.length > 0;
  return (
    <>
      <SymbolImage symbol={unitSymbol(unit)} />
      <Code code={unit.code} />
      <span class="about">
        <PositionDoubt unit={unit} now={now} />{" "}
        <UserText text={properties.registered ? textOf(properties.name) : translate("unregistered")} />
      </span>
      {mission && (
        <b
          class="number"
          data-priority={mission.incident.priority}
          title={translate("on_incident", formatNumber(mission.incident.id))}
        >
          {formatNumber(mission.incident.id)}
        </b>
      )}
      <StatusLabel status={unit.status} isInferred={isStatusInferred(properties)} />
      <span class={isOverdue ? "elapsed danger-badge" : "elapsed"} title={translate("time_in_status")}>
        {since !== null && formatElapsed(now - since)}
      </span>
    </>
  );
}

function UnitList({ desk }: PanelProps): JSX.Element {
  const now = desk.clock.time.value;
  // The rows are drawn again every second and with the listing. Drawing them at every move would cost more.
  const renderRow = (code: string) => {
    const unit = desk.fleet.units.get(code);
    return {
      attributes: { "data-code": code, "data-trust": unit?.trust ?? "missing" },
      content: unit && <UnitRow desk={desk} unit={unit} now={now} />,
    };
  };
  const { codes, groupByFirstCode } = desk.unitList.listing.value;
  const renderHeading = (code: string) => {
    const group = groupByFirstCode.get(code);
    return group && <StationHeading desk={desk} group={group} />;
  };
  return (
    <VirtualList
      id="unit-list"
      label={translate("units")}
      shortcut="U"
      items={codes}
      headings={groupByFirstCode}
      renderHeading={renderHeading}
      selected={desk.selectedUnitCode.value}
      onSelect={(code) => desk.selectUnit(code)}
      renderRow={renderRow}
    />
  );
}

/** The units by station. Choosing one opens its details, where its status can be set. */
export function BoardPanel({ desk }: PanelProps): JSX.Element {
  const { codes, total, isLoaded } = desk.unitList.listing.value;
  const count =
    codes.length < total
      ? translate("some_of", formatNumber(codes.length), formatNumber(total))
      : formatNumber(total);
  return (
    <section
      id="fleet"
      aria-label={translate("units")}
      hidden={desk.unitList.visibility.value === "off" || desk.isBoardReplaced.value}
    >
      <h2>
        <span>{translate("units")}</span>
        <span id="unit-count" class="count">
          {count}
        </span>
      </h2>
      <Filters desk={desk} />
      <p id="no-units" class="empty-note">
        {isLoaded && codes.length === 0 && translate(total > 0 ? "no_match" : "no_units")}
      </p>
      <UnitList desk={desk} />
    </section>
  );
}
