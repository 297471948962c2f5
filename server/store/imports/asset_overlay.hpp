#pragma once

#include "store/imports/staged_imports.hpp"

namespace didban::store {

class SqlAssets;

/// Shows the registry with a committed import laid over its tables. The import is therefore seen whole from
/// the moment of its commit, although its rows reach the tables a few at a time.
///
/// A list of units shows only the table, because it must agree with the fleet. The servers go on with the
/// units that they have in memory until the import ends.
class AssetOverlay final : public registry::AssetStore {
public:
    AssetOverlay(Database& database, SqlAssets& tables, StagedImports& imports)
        : database_(database), tables_(tables), imports_(imports) {}

    std::optional<registry::Asset> find(registry::AssetLayer layer, std::string_view code) override;
    void for_each(registry::AssetLayer layer, const std::function<void(const registry::Asset&)>& take,
                  const std::optional<Box>& box, std::string_view first_code) override;
    bool save(const registry::Asset& asset, const registry::Stamp& stamp) override;
    std::vector<registry::AssetChange> history(registry::AssetLayer layer, std::string_view code) override;
    std::vector<Field> extra_fields(registry::AssetLayer layer) override;
    registry::InspectionStore& inspections() override;
    std::vector<registry::Binding> bindings() override;
    bool bind(const registry::Identity& device, std::string_view unit, std::optional<Time> from,
              std::optional<Time> to, const registry::Stamp& stamp) override;
    bool unbind(const registry::Identity& device, Period period, const registry::Stamp& stamp) override;

    /// These tell the servers and the maps of an import's commit and of its end. The steps between them tell
    /// nobody, so that the fleet is not read again after each.
    void note_commit(registry::AssetLayer layer);
    void note_end(registry::AssetLayer layer);

    /// Each applies one row of the committed import.
    void apply_record(const StagedImport& import, const StagedRow& row);
    void apply_neighbours(const StagedImport& import, const StagedRow& row);
    void apply_binding_of_unheard_device(const StagedImport& import, const StagedRow& row);

    /// Takes back a binding that holds for all time, and leaves the fixes where they are.
    void forget_binding(std::string_view device, std::string_view unit);

private:
    using AssetTaker = std::function<void(const registry::Asset&)>;

    std::optional<StagedImport> import_into(registry::AssetLayer layer);
    void apply_before_edit(registry::AssetLayer layer, std::string_view code);
    void merge_all(const StagedImport& import, registry::AssetLayer layer, std::string_view first_code,
                   const AssetTaker& take);
    void merge_in_box(const StagedImport& import, registry::AssetLayer layer, const Box& box,
                      std::string_view first_code, const AssetTaker& take);

    Database& database_;
    SqlAssets& tables_;
    StagedImports& imports_;
};

}  // namespace didban::store
