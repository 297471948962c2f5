#pragma once

#include <memory>

#include "dispatch/advice.hpp"
#include "layers/fields.hpp"
#include "layers/layer.hpp"

namespace didban::layers {

/// What the registry and its code say of a unit.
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

/// A feature of the units layer, short of the clock.
struct UnitView {
    fleet::UnitId id = 0;
    std::shared_ptr<const UnitDetails> details;
    fleet::LastPosition last_position;
    store::CurrentStatus status;
};

/// In order of code.
std::vector<UnitView> read_unit_views(const LayerContext& context, const ExtraColumns& extra);
std::vector<UnitView> read_unit_views(const LayerContext& context);

/// Adds the unit to `states` unless it is retired. The state points into the view.
void add_unit_state(const UnitView& view, std::vector<dispatch::UnitState>& states);
std::vector<dispatch::UnitState> unit_states(const std::vector<UnitView>& views);

/// Call it inside Store::read().
dispatch::AdviceContext advice_context(const LayerContext& context);

/// For a unit that is not registered, before anything is known of it.
UnitView view_of_new_unit(fleet::UnitId id, const LayerContext& context, const ExtraColumns& extra);

bool is_selected(const UnitView& unit, const LayerQuery& query);
void add_unit(const UnitView& unit, Time now, const fleet::Rules& rules, FeatureSink& sink);

}  // namespace didban::layers
