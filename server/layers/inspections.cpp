#include "layers/inspections.hpp"

#include <algorithm>
#include <set>

namespace didban::layers {

void for_each_hydrant(const LayerContext& context, const store::Selection& selection,
                      const std::function<void(const registry::Asset&)>& take) {
    const auto take_if_selected = [&](const registry::Asset& hydrant) {
        if (!hydrant.retired && selection.wants(hydrant.code) &&
            selection.wants(registry::anchor_of(hydrant.geometry))) {
            take(hydrant);
        }
    };
    context.store.assets().for_each(registry::AssetLayer::hydrants, take_if_selected, selection.box);
}

std::vector<registry::Asset> overdue_hydrants(const LayerContext& context, const store::Selection& selection,
                                              Duration inspection_interval) {
    std::vector<registry::Asset> overdue;
    for_each_hydrant(context, selection, [&](const registry::Asset& hydrant) {
        if (registry::is_overdue(hydrant, inspection_interval, context.now)) {
            overdue.push_back({hydrant.layer, hydrant.code, hydrant.geometry, hydrant.fields});
        }
    });
    std::ranges::stable_sort(overdue, {}, registry::last_inspected);
    return overdue;
}

void for_each_inspection(const LayerContext& context, const store::Selection& selection,
                         const std::function<bool(const registry::Inspection&)>& take) {
    std::set<std::string> in_box;
    if (selection.box) {
        for_each_hydrant(context, selection,
                         [&](const registry::Asset& hydrant) { in_box.insert(hydrant.code); });
    }
    // Whole codes are found through an index, and partial ones by reading every inspection of the period.
    const std::vector<std::string> codes =
        selection.partial_codes.empty() ? selection.codes : std::vector<std::string>();
    context.store.assets().inspections().for_each(
        codes, selection.period, [&](const registry::Inspection& inspection) {
            const bool is_selected =
                selection.box ? in_box.contains(inspection.code) : selection.wants(inspection.code);
            return !is_selected || take(inspection);
        });
}

}  // namespace didban::layers
