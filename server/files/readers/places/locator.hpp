#pragma once

#include <memory>

#include "files/readers/table_file.hpp"

class OGRGeometry;
class OGRSpatialReference;

namespace didban::files {

/// Gives rows their place in WGS 84, in the kind of geometry that their layer needs.
class Locator {
public:
    explicit Locator(const ReadOptions& options);
    ~Locator();

    /// Says that the format names its latitude and longitude, so that they are never swapped.
    void trust_axis_order();

    /// Returns true if the places were plain degrees, whose order neither the format nor the user vouches
    /// for.
    bool may_be_swapped() const;

    /// Sets the record's geometry, or else its fault, from a feature's geometry. `file_crs` is the system
    /// that the file states, or null. Throws InputError only if the user must name the system.
    void locate(Table& table, Record& record, const OGRGeometry& geometry,
                const OGRSpatialReference* file_crs);

    /// Finds the place of each row that has no geometry yet, from its coordinate columns.
    void locate_by_columns(Table& table);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace didban::files
