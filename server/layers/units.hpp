#pragma once

#include <memory>

#include "dispatch/recommendation/advice.hpp"
#include "layers/fields.hpp"
#include "layers/layer.hpp"

namespace didban::layers {

/// The facts about a unit that come from the registry and from its code.
struct UnitDetails {
    std::string code;
    bool registered = false;
    bool retired = false;
    std::string devices;
    /// The values of the layer's first fields, and of its extra columns.
    std::vector<Value> leading;
    std::vector<Value> extra;
    dispatch::Capability capability;

    bool operator==(const UnitDetails&) const = default;
};

/// Everything that a feature of the units layer needs, except the values that depend on the current time.
struct UnitView {
    fleet::UnitId id = 0;
    std::shared_ptr<const UnitDetails> details;
    fleet::LastPosition last_position;
    store::CurrentStatus status;
};

/// Returns every unit, in order of code.
std::vector<UnitView> read_unit_views(const LayerContext& context, const ExtraColumns& extra);
std::vector<UnitView> read_unit_views(const LayerContext& context);

/// Adds the unit to `states` unless it is retired. The state points into `view`, so the view must outlive it.
void add_unit_state(const UnitView& view, std::vector<dispatch::UnitState>& states);
std::vector<dispatch::UnitState> unit_states(const std::vector<UnitView>& views);

/// Returns what a recommendation needs from the store. Call it inside Store::read().
dispatch::AdviceContext advice_context(const LayerContext& context);

/// Returns the view of a unit that is not registered, with no position or status yet.
UnitView view_of_new_unit(fleet::UnitId id, const LayerContext& context, const ExtraColumns& extra);

bool is_selected(const UnitView& unit, const LayerQuery& query);
void add_unit(const UnitView& unit, Time now, const fleet::Rules& rules, FeatureSink& sink);

}  // namespace didban::layers
