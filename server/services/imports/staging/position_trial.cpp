#include "services/imports/staging/position_trial.hpp"

#include <map>
#include <set>

#include "store/history/history_reader.hpp"

namespace didban::services {
namespace {

/// The rules look no further than this from a fix.
constexpr Duration trial_margin = std::chrono::hours(13);

void copy_units(store::Store& source, store::Store& copy, const std::vector<registry::Binding>& bindings) {
    const registry::Stamp stamp{clock_now(), ""};
    std::vector<registry::Asset> retired;
    source.assets().for_each(registry::AssetLayer::units, [&](registry::Asset unit) {
        if (unit.retired) {
            retired.push_back(unit);
        }
        // A retired unit could not be given its past bindings.
        unit.retired = false;
        copy.assets().save(unit, stamp);
    });
    for (const registry::Binding& binding : bindings) {
        if (!copy.assets().find(registry::AssetLayer::units, binding.device)) {
            copy.assets().bind({binding.device}, binding.unit, binding.period.from, binding.period.to, stamp);
        }
    }
    for (const registry::Asset& unit : retired) {
        copy.assets().save(unit, stamp);
    }
}

/// Returns the codes of the units and devices that may get one of the reports.
std::vector<std::string> receivers_of(const std::vector<decode::Report>& reports,
                                      const std::vector<registry::Binding>& bindings,
                                      const Standards& standards) {
    std::set<std::string_view> spellings;
    for (const decode::Report& report : reports) {
        spellings.insert(report.id);
    }
    std::set<std::string> codes;
    for (const std::string_view spelling : spellings) {
        codes.insert(registry::identify(spelling, standards).key);
    }
    for (const registry::Binding& binding : bindings) {
        if (codes.contains(binding.device)) {
            codes.insert(binding.unit);
        }
    }
    return {codes.begin(), codes.end()};
}

void copy_fixes(store::Store& source, store::Store& copy, const store::Selection& selection) {
    const Time now = clock_now();
    fleet::FleetRepository& repository = copy.fleet_repository();
    const std::vector<store::TrackedUnit> units = source.history().units();
    std::map<fleet::UnitId, fleet::UnitId> id_in_copy{{0, 0}};
    for (const auto& [record, last_position] : units) {
        const std::optional<fleet::UnitId> known = copy.history().unit_id(record.code);
        id_in_copy[record.id] = known ? *known : repository.add_unit(record.code);
    }
    const auto add = [&](fleet::UnitId unit, fleet::Fix fix) {
        fix.source = id_in_copy[fix.source];
        repository.record({id_in_copy[unit], fix}, now);
    };
    source.history().for_each_fix(selection,
                                  [&](const fleet::UnitRecord& unit, std::span<const fleet::Fix> fixes) {
                                      for (const fleet::Fix& fix : fixes) {
                                          add(unit.id, fix);
                                      }
                                      copy.seal_some(now);
                                  });
    for (const auto& [record, last_position] : units) {
        if (last_position.marker) {
            add(record.id, *last_position.marker);
        }
        if (last_position.heard) {
            const fleet::Fix no_fix{.time = *last_position.heard, .quality = fleet::Quality::no_fix};
            repository.record({id_in_copy[record.id], no_fix, true}, now);
        }
        for (const std::string& condition : record.conditions) {
            repository.set_condition(id_in_copy[record.id], condition, true);
        }
    }
}

}  // namespace

void copy_for_trial(const Workspace& workspace, store::Store& source, store::Store& copy,
                    const std::vector<decode::Report>& reports) {
    const std::vector<registry::Binding> bindings = source.assets().bindings();
    copy.write([&] { copy_units(source, copy, bindings); });
    const Period period{reports.front().time.value_or(earliest_time) - trial_margin,
                        reports.back().time.value_or(latest_time) + trial_margin};
    copy.write([&] {
        copy_fixes(source, copy, {receivers_of(reports, bindings, workspace.standards), {}, period});
    });
}

}  // namespace didban::services
