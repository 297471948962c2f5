#include "store/imports/pending_assets.hpp"

#include <algorithm>

#include "fleet/unit_directory.hpp"
#include "geo/z_curve.hpp"
#include "store/imports/row_packing.hpp"
#include "store/repositories/assets.hpp"

namespace didban::store {
namespace {

constexpr std::size_t neighbours_a_row = 64;

Mobility mobility_by_roles(const registry::Asset& unit) {
    return fleet::mobility_of({.roles = to_text(lookup(unit.fields, "roles"))}, std::nullopt);
}

/// Each step of the import then changes only a few pages of the spatial index.
void add_neighbour_rows(std::vector<PlacedCode> placed, std::vector<StagedRow>& rows) {
    std::ranges::sort(placed, is_before_on_z_curve, &PlacedCode::bounds);
    for (std::span<const PlacedCode> rest = placed; !rest.empty();) {
        const auto group = rest.first(std::min(rest.size(), neighbours_a_row));
        StagedRow row{StagedRow::Kind::neighbours, "", pack_row(std::vector(group.begin(), group.end()))};
        for (const PlacedCode& member : group) {
            row.bounds.extend({member.bounds.south, member.bounds.west});
            row.bounds.extend({member.bounds.north, member.bounds.east});
        }
        rows.push_back(std::move(row));
        rest = rest.subspan(group.size());
    }
}

}  // namespace

std::optional<registry::Asset> PendingAssets::find(registry::AssetLayer layer, std::string_view code) {
    if (layer != layer_) {
        return stored_.find(layer, code);
    }
    if (const auto changed = changes_.find(code); changed != changes_.end()) {
        return unpack_row<registry::Asset>(changed->second.packed);
    }
    if (!last_found_ || last_found_->first != code) {
        last_found_.emplace(code, stored_.find(layer, code));
    }
    return last_found_->second;
}

bool PendingAssets::save(const registry::Asset& asset, const registry::Stamp& stamp) {
    const std::optional<registry::Asset> before = find(asset.layer, asset.code);
    if (before && before->origin == asset.origin && asset_differences(*before, asset, stamp).empty()) {
        return false;
    }
    if (asset.layer == registry::AssetLayer::units) {
        if (new_bindings_.contains(asset.code)) {
            refuse("the device {} is itself a registered unit", asset.code);
        }
        if (mobility_by_roles(before.value_or(registry::Asset())) != mobility_by_roles(asset)) {
            units_to_review_.push_back(asset.code);
        }
    }
    Change& change = changes_[asset.code];
    change.packed = pack_row(asset);
    if (!before || before->geometry != asset.geometry) {
        change.new_bounds = registry::bounds_of(asset.geometry);
    }
    return true;
}

bool PendingAssets::bind(const registry::Identity& device, std::string_view unit, std::optional<Time> from,
                         std::optional<Time> to, const registry::Stamp& stamp) {
    if (from || to) {
        throw std::logic_error("an import binds no device for a period");
    }
    if (!open_bindings_) {
        open_bindings_.emplace();
        for (const registry::Binding& binding : stored_.bindings()) {
            if (binding.period.to == latest_time) {
                open_bindings_->emplace(binding.device, binding);
            }
        }
    }
    const auto known = open_bindings_->find(device.key);
    const bool is_bound = known != open_bindings_->end() && known->second.unit == unit &&
                          known->second.period.from <= stamp.time;
    return device.key != unit && !is_bound && new_bindings_.emplace(device.key, unit).second;
}

bool PendingAssets::unbind(const registry::Identity& /*device*/, Period /*period*/,
                           const registry::Stamp& /*stamp*/) {
    throw std::logic_error("an import unbinds no device");
}

std::vector<StagedRow> PendingAssets::take_rows() {
    std::vector<StagedRow> rows;
    rows.reserve(changes_.size() + changes_.size() / neighbours_a_row + 1);
    std::vector<PlacedCode> placed;
    while (!changes_.empty()) {
        auto change = changes_.extract(changes_.begin());
        if (const Box& bounds = change.mapped().new_bounds; bounds.south <= bounds.north) {
            placed.push_back({change.key(), bounds});
        }
        rows.push_back({StagedRow::Kind::record, std::move(change.key()), std::move(change.mapped().packed)});
    }
    add_neighbour_rows(std::move(placed), rows);
    for (const auto& [device, unit] : std::exchange(new_bindings_, {})) {
        rows.push_back({StagedRow::Kind::binding, device, unit});
    }
    for (const std::string& unit : std::exchange(units_to_review_, {})) {
        rows.push_back({StagedRow::Kind::review, unit});
    }
    return rows;
}

}  // namespace didban::store
