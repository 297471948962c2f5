#pragma once

#include <functional>
#include <set>

#include "registry/asset_store.hpp"
#include "store/database.hpp"
#include "store/spatial_index.hpp"
#include "store/track_writer.hpp"

namespace didban {

class SqlAssets final : public AssetStore {
public:
    /// `tracks` gives the writer of the open transaction.
    SqlAssets(Database& database, std::function<TrackWriter&()> tracks)
        : database_(database), tracks_(std::move(tracks)) {}

    std::optional<Asset> find(AssetLayer layer, std::string_view code) override;
    void for_each(AssetLayer layer, const std::function<void(const Asset&)>& take,
                  const std::optional<Box>& box, std::string_view first_code) override;
    bool save(const Asset& asset, const Stamp& stamp) override;
    std::vector<AssetChange> history(AssetLayer layer, std::string_view code) override;
    std::vector<Field> extra_fields(AssetLayer layer) override;

    // In bindings.cpp.
    std::vector<Binding> bindings() override;
    bool bind(const Identity& device, std::string_view unit, std::optional<Time> from, std::optional<Time> to,
              const Stamp& stamp) override;
    bool unbind(const Identity& device, Period period, const Stamp& stamp) override;

    /// New rows wait to be indexed together, which is faster. Call this before a commit.
    void index_new_rows();

    /// Ends a transaction, and returns the layers that it changed.
    std::set<AssetLayer> take_changed() {
        unindexed_.clear();
        absent_ = {};
        return std::exchange(changed_, {});
    }

private:
    Asset read_asset(AssetLayer layer, const Query& row);
    void log_change(AssetLayer layer, std::string_view code, const AssetChange& change);
    std::vector<Binding> bindings_of(std::string_view device);
    bool reassign(const Binding& wanted, const Stamp& stamp);

    Database& database_;
    std::function<TrackWriter&()> tracks_;
    std::set<AssetLayer> changed_;
    /// What find() last failed to find, so that saving it need not look again.
    std::pair<AssetLayer, std::string> absent_;
    std::map<AssetLayer, std::vector<RowBounds>> unindexed_;
};

}  // namespace didban
