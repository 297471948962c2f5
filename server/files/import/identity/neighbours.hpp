#pragma once

#include <vector>

#include "files/import/identity/traits.hpp"

namespace didban::files {

/// A row and a stored asset that are close together, by their indexes.
struct Neighbour {
    std::size_t row = 0;
    std::size_t asset = 0;
    double gap_m = 0;
};

/// How far a whole file has moved, in units of 1e-7 degree.
struct Shift {
    std::int64_t north = 0;
    std::int64_t east = 0;
};

/// Returns the distance between two points. For two areas it returns 50 m times the share of their ground
/// that they do not have in common, so that the same limits serve both.
double gap_m(const Geometry& one, const Geometry& other);

/// Returns true if two points are at most 100 m apart, or a good part of the smaller area is in the other.
bool may_be_correction(const Geometry& one, const Geometry& other);

/// Returns each pair of a listed row and a listed asset with a gap of at most 30 m, after `shift` is taken
/// from the rows. A row among hundreds of assets gets no pairs, so that the time stays linear.
std::vector<Neighbour> find_neighbours(const std::vector<Traits>& rows,
                                       const std::vector<std::size_t>& free_rows,
                                       const std::vector<Traits>& assets,
                                       const std::vector<std::size_t>& free_assets, Shift shift);

}  // namespace didban::files
