#include "files/import/asset_import.hpp"

#include <algorithm>
#include <unordered_map>

#include "files/import/identity/overwrites.hpp"
#include "registry/hydrant_tags.hpp"
#include "registry/inspections/import_guard.hpp"

namespace didban::files {
namespace {

/// Applies a row's values to the stored ones. A column that the file lacks keeps its value, and a blank cell
/// clears it.
void overlay(Properties& stored, Properties& given) {
    for (auto& [name, value] : given) {
        assign(stored, name, std::move(value));
    }
    std::erase_if(stored, [](const auto& entry) { return is_null(entry.second); });
}

bool has_same_data(const registry::Asset& one, const registry::Asset& other) {
    return std::tie(one.geometry, one.fields, one.extra) ==
           std::tie(other.geometry, other.fields, other.extra);
}

class Importer {
public:
    Importer(registry::AssetStore& assets, const Standards& standards, const registry::Stamp& stamp,
             std::size_t most_listed_rows)
        : assets_(assets), standards_(standards), stamp_(stamp), most_listed_rows_(most_listed_rows) {}

    void store(AssetRow& row) {
        registry::Asset& given = row.asset;
        if (const auto [first, is_new] = codes_.try_emplace(given.code, row.number); !is_new) {
            refuse("the code {} is in row {} too", given.code, first->second);
        }
        std::optional<registry::Asset> known = assets_.find(given.layer, given.code);
        if (known && known->retired) {
            if (given.origin.empty()) {
                refuse("{} is retired, and its code is never reused; `didban asset restore` brings it back",
                       given.code);
            }
            overwrites.check(row, *known);
            ++counts.retired;
            list(row, *known, "retired");
            return;
        }
        const bool is_new = !known;
        if (known) {
            overwrites.check(row, *known);
        }
        registry::Asset asset = is_new ? registry::Asset{given.layer, given.code} : *known;
        if (given.geometry.index() != 0) {
            asset.geometry = std::move(given.geometry);
        } else if (is_new && given.layer != registry::AssetLayer::units) {
            refuse("it has no place");
        }
        if (!given.origin.empty()) {
            asset.origin = given.origin;
        }
        const bool states_condition = !is_null(lookup(given.fields, "state"));
        const Value inspected = lookup(given.fields, "inspected");
        overlay(asset.fields, given.fields);
        overlay(asset.extra, given.extra);
        if (asset.layer == registry::AssetLayer::hydrants) {
            apply_hydrant_tags(asset, states_condition);
            if (!is_new && inspection_guard_.keep_inspected_values(asset, inspected)) {
                counts
                    .conflicts
                        ["the file is not dated after the last inspection, so the inspected state, flow and "
                         "pressure were kept"]
                    .push_back(asset.code);
            }
        }

        const std::vector<registry::Identity> devices = check_devices(row);
        // A change to the origin alone is saved, but the user sees no change.
        bool changed = assets_.save(asset, stamp_) && (is_new || !has_same_data(asset, *known));
        for (const registry::Identity& device : devices) {
            changed |= assets_.bind(device, asset.code, std::nullopt, std::nullopt, stamp_);
        }
        if (is_new) {
            ++counts.created;
            list(row, asset, "created");
        } else if (changed) {
            ++counts.updated;
            list(row, asset, "updated");
        } else {
            ++counts.unchanged;
            list(row, asset, "unchanged");
        }
        note_station(to_text(lookup(asset.fields, "station")));
    }

    ImportCounts counts;
    OverwriteWatch overwrites;

private:
    void list(const AssetRow& row, const registry::Asset& asset, const char* outcome) {
        if (counts.rows.size() < most_listed_rows_) {
            counts.rows.push_back(
                {row.number, asset.code, to_text(lookup(asset.fields, "name")), asset.geometry, outcome});
        }
    }

    /// A state that the file itself gives counts for more than a tag.
    void apply_hydrant_tags(registry::Asset& hydrant, bool states_condition) {
        if (!states_condition && registry::is_tagged_disused(hydrant)) {
            assign(hydrant.fields, "state", "out_of_service");
        }
        for (const Bilingual& conflict : registry::hydrant_conflicts(hydrant, standards_)) {
            counts.conflicts[conflict.en].push_back(hydrant.code);
        }
    }

    /// Returns the row's devices. Call it before anything is saved, so that a skipped row changes nothing.
    std::vector<registry::Identity> check_devices(const AssetRow& row) {
        std::vector<registry::Identity> devices;
        for (const std::string& typed : row.devices) {
            const registry::Identity& device = devices.emplace_back(registry::identify(typed, standards_));
            if (device.key != row.asset.code && assets_.find(registry::AssetLayer::units, device.key)) {
                refuse("the device {} is itself a registered unit", device.key);
            }
            if (const auto [first, is_new] = devices_.try_emplace(device.key, row.number);
                first->second != row.number) {
                refuse("the device {} is in row {} too", device.key, first->second);
            }
        }
        return devices;
    }

    void note_station(const std::string& code) {
        if (!code.empty() && std::ranges::count(counts.unknown_stations, code) == 0 &&
            !assets_.find(registry::AssetLayer::stations, code)) {
            counts.unknown_stations.push_back(code);
        }
    }

    registry::AssetStore& assets_;
    const Standards& standards_;
    const registry::Stamp& stamp_;
    registry::InspectionGuard inspection_guard_{assets_, stamp_.time};
    std::size_t most_listed_rows_;
    /// These hold the number of the first row that had each code and each device.
    std::unordered_map<std::string, std::size_t> codes_;
    std::unordered_map<std::string, std::size_t> devices_;
};

}  // namespace

ImportCounts import_assets(registry::AssetLayer layer, AssetRows& read, const CodePlan& plan,
                           registry::AssetStore& assets, const Standards& standards,
                           const registry::Stamp& stamp, const Progress& progress,
                           std::size_t most_listed_rows) {
    assign_codes(layer, read, plan, assets, standards);
    Importer importer(assets, standards, stamp, most_listed_rows);
    if (read.has_code_column && layer != registry::AssetLayer::units) {
        assets.for_each(layer,
                        [&](const registry::Asset& asset) { importer.overwrites.remember_place(asset); });
    }
    std::size_t done = 0;
    for (AssetRow& row : read.rows) {
        try {
            importer.store(row);
        } catch (const InputError& error) {
            read.bad.push_back({row.number, error.what()});
        }
        row = {};
        progress("prepared", ++done);
    }
    importer.overwrites.add_notes(read.notes);
    std::ranges::stable_sort(read.bad, {}, &BadRow::number);
    return std::move(importer.counts);
}

}  // namespace didban::files
