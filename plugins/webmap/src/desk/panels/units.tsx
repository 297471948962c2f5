import type { JSX } from "preact";
import { StatusLabel, UnitEntry } from "../../shared/components/entry";
import { Select, TextField } from "../../shared/components/fields";
import { VirtualList } from "../../shared/components/virtual_list";
import { formatNumber } from "../../shared/i18n/format";
import { termKeys } from "../../shared/i18n/terms";
import { term, translate } from "../../shared/i18n/translate";
import type { PanelProps } from "./common";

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

function UnitList({ desk }: PanelProps): JSX.Element {
  const now = desk.clock.time.value;
  // The rows are drawn again every second and with the listing. Drawing them at every move would cost more.
  const renderRow = (code: string) => {
    const unit = desk.fleet.units.get(code);
    return {
      attributes: { "data-code": code, "data-trust": unit?.trust ?? "missing" },
      content: unit && <UnitEntry unit={unit} now={now} />,
    };
  };
  return (
    <VirtualList
      id="unit-list"
      label={translate("units")}
      shortcut="U"
      items={desk.unitList.listing.value.codes}
      selected={desk.selectedUnitCode.value}
      onSelect={(code) => desk.selectUnit(code)}
      renderRow={renderRow}
    />
  );
}

export function UnitsPanel({ desk }: PanelProps): JSX.Element {
  const { codes, total, isLoaded } = desk.unitList.listing.value;
  const count =
    codes.length < total
      ? translate("some_of", formatNumber(codes.length), formatNumber(total))
      : formatNumber(total);
  return (
    <section
      id="fleet"
      class="side"
      aria-label={translate("units")}
      hidden={desk.unitList.visibility.value === "off"}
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
