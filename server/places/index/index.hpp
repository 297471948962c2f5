#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "places/index/key_table.hpp"
#include "places/place.hpp"

namespace didban::places {

/// The most words of a name that are matched as one.
inline constexpr std::size_t most_name_words = 8;

/// The places of one source, by name and by position. It never changes, so any thread may search it.
class Index {
public:
    explicit Index(std::vector<Place> places);

    const std::vector<Place>& places() const { return places_; }
    const KeyTable& keys() const { return keys_; }

    /// Returns the places whose lines may come within the distance. Areas are not among them.
    std::vector<const Place*> places_near(Position point, double metres) const;

    /// Returns the neighbourhoods and towns that reach the point.
    std::vector<const Place*> areas_at(Position point) const;

    /// Returns the assets with this code, however it is punctuated.
    std::vector<const Place*> with_code(std::string_view code) const;

private:
    /// A square of the map, and a place that touches it.
    using Cell = std::pair<std::uint64_t, std::uint32_t>;

    std::vector<const Place*> in_cells(const std::vector<Cell>& cells, const Box& box, int cell_bits) const;

    std::vector<Place> places_;
    KeyTable keys_;
    std::vector<Cell> place_cells_;
    std::vector<Cell> area_cells_;
    std::unordered_multimap<Key, std::uint32_t> codes_;
};

/// The map, the operator's own places and each layer of assets change at different times, so each has its own
/// index. They are searched as one.
using Indexes = std::vector<std::shared_ptr<const Index>>;

}  // namespace didban::places
