#include "store/imports/asset_overlay.hpp"

#include <algorithm>
#include <map>

#include "store/imports/row_packing.hpp"
#include "store/repositories/assets.hpp"
#include "store/spatial_index.hpp"

namespace didban::store {
namespace {

using registry::Asset;
using registry::AssetLayer;

FieldType type_of_extra(const Value& value) {
    if (std::holds_alternative<std::int64_t>(value)) {
        return FieldType::integer;
    }
    if (std::holds_alternative<double>(value)) {
        return FieldType::real;
    }
    return std::holds_alternative<bool>(value) ? FieldType::boolean : FieldType::text;
}

FieldType common_type(FieldType one, FieldType other) {
    const auto is_number = [](FieldType type) {
        return type == FieldType::integer || type == FieldType::real;
    };
    if (one == other) {
        return one;
    }
    return is_number(one) && is_number(other) ? FieldType::real : FieldType::text;
}

}  // namespace

std::optional<StagedImport> AssetOverlay::import_into(AssetLayer layer) {
    return imports_.committed(registry::asset_schema(layer).name);
}

std::optional<Asset> AssetOverlay::find(AssetLayer layer, std::string_view code) {
    if (const std::optional<StagedImport> import = import_into(layer)) {
        if (const std::optional<StagedRow> row = imports_.find(*import, code)) {
            return unpack_row<Asset>(row->packed);
        }
    }
    return tables_.find(layer, code);
}

void AssetOverlay::for_each(AssetLayer layer, const AssetTaker& take, const std::optional<Box>& box,
                            std::string_view first_code) {
    const std::optional<StagedImport> import = layer == AssetLayer::units ? std::nullopt : import_into(layer);
    if (!import) {
        tables_.for_each(layer, take, box, first_code);
    } else if (box) {
        merge_in_box(*import, layer, *box, first_code, take);
    } else {
        merge_all(*import, layer, first_code, take);
    }
}

// The records of an import are in order of code, like the table's.
void AssetOverlay::merge_all(const StagedImport& import, AssetLayer layer, std::string_view first_code,
                             const AssetTaker& take) {
    constexpr std::size_t rows_a_page = 1000;
    std::vector<StagedRow> page = imports_.records_from(import, 0, first_code, rows_a_page);
    std::size_t next = 0;
    const auto take_next_staged = [&] {
        take(unpack_row<Asset>(page[next].packed));
        if (++next == page.size()) {
            page = imports_.records_from(import, page.back().id + 1, first_code, rows_a_page);
            next = 0;
        }
    };
    const auto take_stored = [&](const Asset& stored) {
        bool is_replaced = false;
        while (next < page.size() && page[next].code <= stored.code) {
            is_replaced = page[next].code == stored.code;
            take_next_staged();
        }
        if (!is_replaced) {
            take(stored);
        }
    };
    tables_.for_each(layer, take_stored, std::nullopt, first_code);
    while (next < page.size()) {
        take_next_staged();
    }
}

void AssetOverlay::merge_in_box(const StagedImport& import, AssetLayer layer, const Box& box,
                                std::string_view first_code, const AssetTaker& take) {
    std::map<std::string, Asset> found;
    // Returns false if the import does not have the code.
    const auto add_staged = [&](const std::string& code) {
        const std::optional<StagedRow> row = imports_.find(import, code);
        if (row) {
            if (auto asset = unpack_row<Asset>(row->packed);
                registry::bounds_of(asset.geometry).intersects(box)) {
                found.emplace(code, std::move(asset));
            }
        }
        return row.has_value();
    };
    for (const StagedRow& row : imports_.neighbours_in(import, box)) {
        for (const PlacedCode& placed : unpack_row<std::vector<PlacedCode>>(row.packed)) {
            if (placed.bounds.intersects(box) && placed.code >= first_code) {
                add_staged(placed.code);
            }
        }
    }
    const auto add_stored = [&](const Asset& stored) {
        if (!found.contains(stored.code) && !add_staged(stored.code)) {
            found.emplace(stored.code, stored);
        }
    };
    tables_.for_each(layer, add_stored, box, first_code);
    for (const auto& [code, asset] : found) {
        take(asset);
    }
}

// The import's row is applied now and leaves the import, which would otherwise undo the edit later.
void AssetOverlay::apply_before_edit(AssetLayer layer, std::string_view code) {
    const std::optional<StagedImport> import = import_into(layer);
    const std::optional<StagedRow> row = import ? imports_.find(*import, code) : std::nullopt;
    if (!import || !row) {
        return;
    }
    const auto asset = unpack_row<Asset>(row->packed);
    tables_.save_without_indexing(asset, import->stamp);
    if (layer != AssetLayer::units) {
        database_.spatial_index().row_changed(import->layer, code, registry::bounds_of(asset.geometry));
    }
    imports_.remove(*row);
}

bool AssetOverlay::save(const Asset& asset, const registry::Stamp& stamp) {
    imports_.expect_not_reserved(registry::asset_schema(asset.layer).name);
    apply_before_edit(asset.layer, asset.code);
    return tables_.save(asset, stamp);
}

std::vector<registry::AssetChange> AssetOverlay::history(AssetLayer layer, std::string_view code) {
    return tables_.history(layer, code);
}

std::vector<Field> AssetOverlay::extra_fields(AssetLayer layer) {
    std::vector<Field> fields = tables_.extra_fields(layer);
    const std::optional<StagedImport> import = layer == AssetLayer::units ? std::nullopt : import_into(layer);
    if (!import) {
        return fields;
    }
    imports_.for_each(*import, StagedRow::Kind::record, [&](const StagedRow& row) {
        for (const auto& [name, value] : unpack_row<Asset>(row.packed).extra) {
            if (const auto known = std::ranges::find(fields, name, &Field::name); known != fields.end()) {
                known->type = common_type(known->type, type_of_extra(value));
            } else {
                fields.push_back(extra_field(name, type_of_extra(value)));
            }
        }
    });
    return fields;
}

registry::InspectionStore& AssetOverlay::inspections() {
    return tables_.inspections();
}

std::vector<registry::Binding> AssetOverlay::bindings() {
    return tables_.bindings();
}

bool AssetOverlay::bind(const registry::Identity& device, std::string_view unit, std::optional<Time> from,
                        std::optional<Time> to, const registry::Stamp& stamp) {
    apply_before_edit(AssetLayer::units, unit);
    apply_before_edit(AssetLayer::units, device.key);
    return tables_.bind(device, unit, from, to, stamp);
}

bool AssetOverlay::unbind(const registry::Identity& device, Period period, const registry::Stamp& stamp) {
    return tables_.unbind(device, period, stamp);
}

void AssetOverlay::note_commit(AssetLayer layer) {
    if (layer != AssetLayer::units) {
        tables_.note_change(layer, layer != AssetLayer::hydrants);
    }
}

void AssetOverlay::note_end(AssetLayer layer) {
    if (layer == AssetLayer::units) {
        tables_.note_change(layer);
    } else {
        database_.spatial_index().outdate_statistics();
    }
}

void AssetOverlay::apply_record(const StagedImport& import, const StagedRow& row) {
    const auto asset = unpack_row<Asset>(row.packed);
    tables_.without_notice([&] { tables_.save_without_indexing(asset, import.stamp); });
    if (asset.layer == AssetLayer::units) {
        tables_.announce_unit(asset.code);
    }
}

void AssetOverlay::apply_neighbours(const StagedImport& import, const StagedRow& row) {
    SpatialIndex& index = database_.spatial_index();
    if (index.is_automatic()) {
        return;
    }
    for (const PlacedCode& placed : unpack_row<std::vector<PlacedCode>>(row.packed)) {
        // An asset that was edited meanwhile has left the import, and may have moved again.
        if (imports_.find(import, placed.code)) {
            index.row_changed(import.layer, placed.code, placed.bounds);
        }
    }
}

void AssetOverlay::apply_binding_of_unheard_device(const StagedImport& import, const StagedRow& row) {
    tables_.without_notice(
        [&] { tables_.bind({row.code}, row.packed, std::nullopt, std::nullopt, import.stamp); });
}

void AssetOverlay::forget_binding(std::string_view device, std::string_view unit) {
    database_.run("DELETE FROM bindings WHERE device = ? AND unit = ? AND from_ms = ? AND to_ms = ?", device,
                  unit, earliest_time, latest_time);
}

}  // namespace didban::store
