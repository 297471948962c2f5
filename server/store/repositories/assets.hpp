#pragma once

#include <functional>
#include <set>

#include "registry/asset_store.hpp"
#include "store/database.hpp"
#include "store/repositories/inspections.hpp"
#include "store/tracks/track_writer.hpp"

namespace didban::store {

/// Returns what a history should say of the change from `before` to `after`.
std::vector<registry::AssetChange> asset_differences(const registry::Asset& before,
                                                     const registry::Asset& after,
                                                     const registry::Stamp& stamp);

Field extra_field(std::string name, FieldType type);

class SqlAssets final : public registry::AssetStore {
public:
    /// `tracks` gives the writer of the open transaction.
    SqlAssets(Database& database, std::function<TrackWriter&()> tracks)
        : database_(database), tracks_(std::move(tracks)) {}

    std::optional<registry::Asset> find(registry::AssetLayer layer, std::string_view code) override;
    void for_each(registry::AssetLayer layer, const std::function<void(const registry::Asset&)>& take,
                  const std::optional<Box>& box, std::string_view first_code) override;
    bool save(const registry::Asset& asset, const registry::Stamp& stamp) override;
    std::vector<registry::AssetChange> history(registry::AssetLayer layer, std::string_view code) override;
    std::vector<Field> extra_fields(registry::AssetLayer layer) override;

    registry::InspectionStore& inspections() override { return inspections_; }

    // The functions for bindings are in bindings.cpp.
    std::vector<registry::Binding> bindings() override;
    bool bind(const registry::Identity& device, std::string_view unit, std::optional<Time> from,
              std::optional<Time> to, const registry::Stamp& stamp) override;
    bool unbind(const registry::Identity& device, Period period, const registry::Stamp& stamp) override;

    /// Counts the layer as changed, although no asset of it was saved.
    void note_change(registry::AssetLayer layer, bool concerns_fleet = true) {
        changed_.layers.insert(layer);
        changed_.concerns_fleet |= concerns_fleet;
    }

    /// Works like save(), but the caller must bring the spatial index up to date.
    void save_without_indexing(const registry::Asset& asset, const registry::Stamp& stamp) {
        write(asset, stamp, false);
    }

    /// Runs `work`, and does not count what it changes.
    void without_notice(const std::function<void()>& work) {
        const Changes before = changed_;
        work();
        changed_ = before;
    }

    /// Makes a unit that was just saved known to the writers of tracks on every node.
    void announce_unit(std::string_view code) {
        TrackWriter& tracks = tracks_();
        tracks.tell_peers(TrackWriter::Note::record, tracks.find_or_add_unit(code));
    }

    struct Changes {
        std::set<registry::AssetLayer> layers;
        /// True if the units, bindings or geofences that a server keeps in memory are out of date.
        bool concerns_fleet = false;
    };

    /// Ends a transaction, and returns what it changed.
    Changes take_changed() {
        absent_ = {};
        return std::exchange(changed_, {});
    }

private:
    bool write(const registry::Asset& asset, const registry::Stamp& stamp, bool updates_index);
    registry::Asset read_asset(registry::AssetLayer layer, const Query& row);
    void log_change(registry::AssetLayer layer, std::string_view code, const registry::AssetChange& change);
    std::vector<registry::Binding> bindings_of(std::string_view device);
    bool reassign(const registry::Binding& wanted, const registry::Stamp& stamp);

    Database& database_;
    SqlInspections inspections_{database_};
    std::function<TrackWriter&()> tracks_;
    Changes changed_;
    /// The layer and code that find() last did not find. Saving that asset then needs no second search.
    std::pair<registry::AssetLayer, std::string> absent_;
};

}  // namespace didban::store
