#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fleet/rules.hpp"
#include "registry/asset_store.hpp"

namespace didban::fleet {

/// A zone, or the surroundings of a station or a hospital.
struct Geofence {
    registry::AssetLayer layer = registry::AssetLayer::zones;
    std::string code;
    /// An asset with no name goes by its code.
    std::string name;
    /// The unit's condition while it is here.
    std::string condition;
    Geometry geometry;
    double radius_m = 0;
    std::optional<double> speed_limit_kmh;

    bool holds(Position point) const;
    bool is_left_by(Position point, double margin_m) const;
    bool operator==(const Geofence&) const = default;
};

class Geofences {
public:
    Geofences(registry::AssetStore& assets, const Rules& rules);
    ~Geofences();

    /// Replaces the contents of `found` with the geofences that hold the point.
    void at(Position point, std::vector<const Geofence*>& found) const;

    /// Returns null if no geofence has that condition.
    const Geofence* find(const std::string& condition) const;

private:
    struct Index;
    std::unique_ptr<Index> index_;
};

/// Returns true if adding or changing the asset changes the geofences. A new phone number does not.
bool changes_geofence(const std::optional<registry::Asset>& before, const registry::Asset& after);

}  // namespace didban::fleet
