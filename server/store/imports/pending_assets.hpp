#pragma once

#include <map>

#include "store/imports/staged_imports.hpp"

namespace didban::store {

/// Lets an import run without the write lock. It reads the stored assets, but keeps the changes in memory.
/// Only find() shows those changes, and it takes only the calls that an import into one layer makes.
class PendingAssets final : public registry::AssetStore {
public:
    PendingAssets(registry::AssetStore& stored, registry::AssetLayer layer)
        : stored_(stored), layer_(layer) {}

    std::optional<registry::Asset> find(registry::AssetLayer layer, std::string_view code) override;
    void for_each(registry::AssetLayer layer, const std::function<void(const registry::Asset&)>& take,
                  const std::optional<Box>& box, std::string_view first_code) override {
        stored_.for_each(layer, take, box, first_code);
    }
    bool save(const registry::Asset& asset, const registry::Stamp& stamp) override;
    std::vector<registry::AssetChange> history(registry::AssetLayer layer, std::string_view code) override {
        return stored_.history(layer, code);
    }
    std::vector<Field> extra_fields(registry::AssetLayer layer) override {
        return stored_.extra_fields(layer);
    }
    registry::InspectionStore& inspections() override { return stored_.inspections(); }
    std::vector<registry::Binding> bindings() override { return stored_.bindings(); }
    bool bind(const registry::Identity& device, std::string_view unit, std::optional<Time> from,
              std::optional<Time> to, const registry::Stamp& stamp) override;
    bool unbind(const registry::Identity& device, Period period, const registry::Stamp& stamp) override;

    /// Returns the changes in the order in which they must be applied, and forgets them.
    std::vector<StagedRow> take_rows();

private:
    struct Change {
        std::string packed;
        /// This is empty if the asset stays where it is.
        Box new_bounds;
    };

    registry::AssetStore& stored_;
    registry::AssetLayer layer_;
    std::map<std::string, Change, std::less<>> changes_;
    /// The unit of each device that is bound anew.
    std::map<std::string, std::string> new_bindings_;
    /// The binding of each device that has no end. It is read at the first bind().
    std::optional<std::map<std::string, registry::Binding>> open_bindings_;
    std::vector<std::string> units_to_review_;
    /// What find() last found in the store for the layer, because save() asks for the same.
    std::optional<std::pair<std::string, std::optional<registry::Asset>>> last_found_;
};

}  // namespace didban::store
