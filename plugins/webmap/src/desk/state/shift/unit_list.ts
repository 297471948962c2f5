import { computed, signal } from "@preact/signals-core";
import { fetchLayer, textOf } from "../../../shared/model/features";
import { matchesFilter, type UnitFilter } from "../../../shared/model/filter";
import type { Fleet } from "../../../shared/model/fleet";
import type { LayerLoader } from "../../../shared/model/layer_loader";
import { isFree } from "../../../shared/model/unit";
import { Preference } from "../../../shared/util/preferences";
import { searchKey } from "../../../shared/util/text";

interface FilterFields extends Omit<UnitFilter, "key"> {
  text: string;
}

const emptyFields: FilterFields = { text: "", service: "", trust: "", statuses: [] };

/** The units of one station that the filter shows. `station` is empty for the units that have none. */
export interface StationGroup {
  station: string;
  codes: string[];
  freeCount: number;
}

function byStationCode(a: StationGroup, b: StationGroup): number {
  if (!a.station || !b.station) return Number(!a.station) - Number(!b.station);
  return a.station < b.station ? -1 : 1;
}

/** The board of units by station, and its filter. The filter applies to the map too. */
export class UnitListState {
  readonly visibility = new Preference("list", ["on", "off"], "on");
  readonly stationNames = signal<ReadonlyMap<string, string>>(new Map());
  readonly fields = signal(emptyFields);
  readonly filter = computed((): UnitFilter => {
    const { text, ...others } = this.fields.value;
    // The guideline writes a municipality with its digits first, and canonical codes have them last.
    return { ...others, key: searchKey(text).replace(/^(\d{3})(\p{Script=Arabic}{2})$/u, "$2$1") };
  });

  /** The units that the filter shows, and the counts beside them. */
  readonly listing = computed(() => {
    const version = this.fleet.listVersion.value;
    const filter = this.filter.value;
    // A status button counts its units whether it is pressed or not.
    const anyStatus = { ...filter, statuses: [] };
    const countByStatus = new Map<string, number>();
    const groups = new Map<string, StationGroup>();
    for (const unit of this.fleet.sorted()) {
      if (!matchesFilter(unit, anyStatus)) continue;
      countByStatus.set(unit.status, (countByStatus.get(unit.status) ?? 0) + 1);
      if (!matchesFilter(unit, filter)) continue;
      const station = textOf(unit.properties.station);
      const group = groups.get(station) ?? { station, codes: [], freeCount: 0 };
      group.codes.push(unit.code);
      if (isFree(unit)) group.freeCount += 1;
      groups.set(station, group);
    }
    const sorted = [...groups.values()].sort(byStationCode);
    return {
      codes: sorted.flatMap(({ codes }) => codes),
      groupByFirstCode: new Map(sorted.map((group) => [group.codes[0] ?? "", group])),
      countByStatus,
      total: this.fleet.units.size,
      isLoaded: version > 0,
    };
  });

  constructor(
    private readonly fleet: Fleet,
    loader: LayerLoader,
  ) {
    loader.keepLoaded(
      "stations",
      () => fetchLayer("stations"),
      (stations) => {
        this.stationNames.value = new Map(
          stations.map(({ properties }) => [textOf(properties.code), textOf(properties.name)]),
        );
      },
    );
  }

  changeFilter(changes: Partial<FilterFields>): void {
    this.fields.value = { ...this.fields.value, ...changes };
  }

  toggleStatus(status: string): void {
    const { statuses } = this.fields.value;
    const others = statuses.filter((other) => other !== status);
    this.changeFilter({ statuses: statuses.includes(status) ? others : [...others, status] });
  }

  clearFilter(): void {
    this.fields.value = emptyFields;
  }
}
