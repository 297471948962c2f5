#include "services/fleet/track_review.hpp"

#include <set>

#include "fleet/fleet.hpp"
#include "store/history/history_reader.hpp"
#include "store/imports/asset_overlay.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// Adds to `changed` the parts of `bindings` that `others` do not cover. Both are in order of device and
/// time.
void add_differences(const std::vector<registry::Binding>& bindings,
                     const std::vector<registry::Binding>& others, std::vector<registry::Binding>& changed) {
    for (registry::Binding rest : bindings) {
        for (const registry::Binding& other :
             std::ranges::equal_range(others, rest.device, {}, &registry::Binding::device)) {
            if (other.unit != rest.unit || other.period.to < rest.period.from ||
                other.period.from > rest.period.to) {
                continue;
            }
            if (other.period.from > rest.period.from) {
                changed.push_back({rest.device, rest.unit, {rest.period.from, other.period.from - 1ms}});
            }
            rest.period.from = other.period.to + 1ms;
        }
        if (rest.period.from <= rest.period.to) {
            changed.push_back(rest);
        }
    }
}

using Mobilities = std::set<std::pair<std::string, Mobility>>;

/// Returns the units whose roles make them a boat or an aircraft.
Mobilities boats_and_aircraft(registry::AssetStore& assets) {
    Mobilities units;
    assets.for_each(registry::AssetLayer::units, [&](const registry::Asset& unit) {
        const Mobility mobility =
            fleet::mobility_of({.roles = to_text(lookup(unit.fields, "roles"))}, std::nullopt);
        if (mobility != Mobility::unknown) {
            units.emplace(unit.code, mobility);
        }
    });
    return units;
}

}  // namespace

void change_registry(const Workspace& workspace, store::Store& store,
                     std::optional<registry::AssetLayer> layer, const std::function<void()>& work) {
    if (layer && layer != registry::AssetLayer::units) {
        work();
        return;
    }
    const std::vector<registry::Binding> bindings_before = store.assets().bindings();
    const Mobilities kinds_before = boats_and_aircraft(store.assets());
    work();

    const std::vector<registry::Binding> bindings = store.assets().bindings();
    std::vector<registry::Binding> changed;
    add_differences(bindings_before, bindings, changed);
    add_differences(bindings, bindings_before, changed);
    std::erase_if(changed,
                  [&](const registry::Binding& binding) { return !store.history().unit_id(binding.device); });
    std::vector<Mobilities::value_type> changed_kinds;
    std::ranges::set_symmetric_difference(kinds_before, boats_and_aircraft(store.assets()),
                                          std::back_inserter(changed_kinds));
    if (changed.empty() && changed_kinds.empty()) {
        return;
    }

    const Time now = clock_now();
    fleet::Fleet fleet(store.fleet_repository(), store.assets(), workspace.standards,
                       workspace.settings.rules);
    for (const registry::Binding& binding : changed) {
        fleet.review(binding.unit, binding.period, now);
        fleet.review(binding.device, binding.period, now);
    }
    for (const auto& [code, mobility] : changed_kinds) {
        fleet.review(code, {}, now);
    }
    fleet.settle(now);
}

void review_track(const Workspace& workspace, store::Store& store, const std::string& code) {
    const std::optional<fleet::UnitId> id = store.history().unit_id(code);
    if (!id || !store.fleet_repository().next_fix_time(*id, earliest_time)) {
        return;
    }
    const Time now = clock_now();
    fleet::Fleet fleet(store.fleet_repository(), store.assets(), workspace.standards,
                       workspace.settings.rules);
    fleet.review(code, {}, now);
    fleet.settle(now);
    // The server's own fleet does not know what this one has changed.
    store.asset_overlay().note_end(registry::AssetLayer::units);
}

}  // namespace didban::services
