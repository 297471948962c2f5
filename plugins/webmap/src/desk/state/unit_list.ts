import { computed, signal } from "@preact/signals-core";
import { matchesFilter, type UnitFilter } from "../../shared/model/filter";
import type { Fleet } from "../../shared/model/fleet";
import { Preference } from "../../shared/util/preferences";
import { searchKey } from "../../shared/util/text";

interface FilterFields extends Omit<UnitFilter, "key"> {
  text: string;
}

const emptyFields: FilterFields = { text: "", service: "", trust: "", statuses: [] };

/** The list of units and its filter. The filter applies to the map too. */
export class UnitListState {
  readonly visibility = new Preference("list", ["on", "off"], "on");
  readonly fields = signal(emptyFields);
  readonly filter = computed((): UnitFilter => {
    const { text, ...others } = this.fields.value;
    return { ...others, key: searchKey(text) };
  });

  /** The units that the filter shows, and the counts beside them. */
  readonly listing = computed(() => {
    const version = this.fleet.listVersion.value;
    const filter = this.filter.value;
    // A status button counts its units whether it is pressed or not.
    const anyStatus = { ...filter, statuses: [] };
    const countByStatus = new Map<string, number>();
    const codes: string[] = [];
    for (const unit of this.fleet.sorted()) {
      if (!matchesFilter(unit, anyStatus)) continue;
      countByStatus.set(unit.status, (countByStatus.get(unit.status) ?? 0) + 1);
      if (matchesFilter(unit, filter)) codes.push(unit.code);
    }
    return { codes, countByStatus, total: this.fleet.units.size, isLoaded: version > 0 };
  });

  constructor(private readonly fleet: Fleet) {}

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
