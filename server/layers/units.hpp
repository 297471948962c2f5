#pragma once

#include <memory>

#include "dispatch/responder.hpp"
#include "layers/fields.hpp"
#include "layers/layer.hpp"

namespace didban {

/// What the registry and its code say of a unit.
struct UnitDetails {
    std::string code;
    bool registered = false;
    bool retired = false;
    std::string devices;
    /// The values of the layer's first fields, and of its extra columns.
    std::vector<Value> leading;
    std::vector<Value> extra;
    Capability capability;

    bool operator==(const UnitDetails&) const = default;
};

/// A feature of the units layer, short of the clock.
struct UnitView {
    UnitId id = 0;
    std::shared_ptr<const UnitDetails> details;
    Sighting sighting;
    CurrentStatus status;
};

/// In order of code.
std::vector<UnitView> read_unit_views(const LayerContext& context, const ExtraColumns& extra);
std::vector<UnitView> read_unit_views(const LayerContext& context);

std::vector<const UnitView*> pointers_to(const std::vector<UnitView>& views);

/// For a unit that is not registered, before anything is known of it.
UnitView view_of_newcomer(UnitId id, const LayerContext& context, const ExtraColumns& extra);

bool is_selected(const UnitView& unit, const LayerQuery& query);
void add_unit(const UnitView& unit, Time now, const Rules& rules, FeatureSink& sink);

}  // namespace didban
