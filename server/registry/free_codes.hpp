#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "codes/standards.hpp"
#include "registry/asset_store.hpp"

namespace didban::registry {

/// What an editor says about the code of a new asset.
struct WantedCode {
    /// A whole code, or only its series: a municipality such as کش-001, or an EMS zone such as M-6. If it is
    /// empty, the series is that of the nearest asset.
    std::string typed;
    /// For a station: fire_station or ems_base. For a hydrant: the digit of its class.
    std::string type;
    std::optional<Position> place;
};

/// Chooses the codes of assets that are added by hand. Use it inside one write transaction.
class FreeCodes {
public:
    FreeCodes(AssetStore& assets, const Standards& standards, AssetLayer layer);

    /// Returns a whole code as it was typed, or else the code after the highest that the series ever used.
    /// Throws InputError.
    std::string choose(const WantedCode& wanted) const;

    /// Call this for each asset that is added, so that its code is not chosen again.
    void note(const Asset& asset);

private:
    struct Neighbour {
        std::string code;
        Position place;
    };

    std::optional<std::string> typed_series(const std::string& typed) const;
    std::string nearest_series(const WantedCode& wanted) const;
    void check_type(const std::string& code, const std::string& type) const;
    void check_place_is_free(const std::string& stem, const WantedCode& wanted) const;
    std::string next_after(const std::string& stem) const;

    const Standards& standards_;
    AssetLayer layer_;
    /// The highest number after each stem, which is a code without its running number.
    std::map<std::string, int> highest_;
    /// The assets that are not retired, and whose codes can show the series of a place.
    std::vector<Neighbour> neighbours_;
};

}  // namespace didban::registry
