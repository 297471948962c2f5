#include "layers/code_filter.hpp"

#include <algorithm>

#include "registry/binding.hpp"

namespace didban::layers {
namespace {

bool has_own_codes(const Layer& layer) {
    return layer.assets == registry::AssetLayer::hospitals || layer.assets == registry::AssetLayer::zones;
}

bool is_own_name(const Layer& layer, const LayerContext& context, const std::string& typed) {
    const std::string name = registry::identify(typed, context.standards).key;
    if (layer.assets && layer.assets != registry::AssetLayer::units) {
        return context.store.assets().find(*layer.assets, name).has_value();
    }
    return context.store.history().unit_id(name).has_value();
}

/// Returns true if anything that the layer could show is under this command.
bool select_command(const Layer& layer, const LayerContext& context, const PartialCode& command,
                    store::Selection& selection) {
    if (has_own_codes(layer)) {
        return false;
    }
    selection.partial_codes.push_back(command);
    store::HistoryReader& history = context.store.history();
    if (layer.assets && layer.assets != registry::AssetLayer::units) {
        return history.has_code_under(*layer.assets, command);
    }
    bool has_units = history.has_code_under(registry::AssetLayer::units, command);
    for (const fleet::UnitRecord& unit : history.unit_records()) {
        if (command.contains(unit.station) && !names_a_command(unit.code, context.standards)) {
            selection.codes.push_back(unit.code);
            has_units = true;
        }
    }
    // Imported incidents may name units and stations that were never registered.
    const bool shows_incidents = layer.schema.name == "responses" || layer.schema.name == "incidents";
    return has_units || (shows_incidents && history.has_mission_under(command));
}

}  // namespace

std::vector<std::string> resolve_partial_codes(const Layer& layer, const LayerContext& context,
                                               LayerQuery& query) {
    std::vector<std::string> warnings;
    query.selection.partial_codes.clear();
    for (const std::string& typed : query.typed_partial_codes) {
        if (is_own_name(layer, context, typed)) {
            continue;
        }
        try {
            const PartialCode command = parse_partial_code(typed, context.standards);
            if (!select_command(layer, context, command, query.selection)) {
                warnings.push_back(
                    fmt::format("nothing in {} belongs to the {} {}",
                                layer.assets ? registry::asset_schema(*layer.assets).name : "units",
                                name_of(command.level), command.text));
            }
        } catch (const InputError& error) {
            warnings.emplace_back(error.what());
        }
    }
    return warnings;
}

}  // namespace didban::layers
