#pragma once

#include <string>
#include <string_view>

#include "geo/position.hpp"

namespace didban::store {

/// Finds the rows of the registry's tables by place, and keeps the index that this needs up to date.
class SpatialIndex {
public:
    virtual ~SpatialIndex() = default;

    /// Returns an SQL condition for the rows that touch a box and have at least a given code. Its parameters
    /// ?1 to ?5 are west, east, south, north and that code.
    virtual std::string box_condition(std::string_view table) const = 0;

    /// Returns true if the database keeps the index up to date, so that the next two do nothing.
    virtual bool is_automatic() const = 0;

    /// Call it straight after inserting a row that has a geometry. The row may wait until flush().
    virtual void row_added(const std::string& table, const Box& bounds) = 0;

    /// Call it after updating a row. Empty bounds take the row out of the index.
    virtual void row_changed(const std::string& table, std::string_view code, const Box& bounds) = 0;

    /// Indexes the rows that wait. Call it before a search and before a commit.
    virtual void flush() = 0;

    /// Tells GDAL and QGIS that the extents and counts which they cached in the store are out of date.
    virtual void outdate_statistics() = 0;

    /// Returns a box that holds every row of the table. It is empty if no row has a geometry.
    virtual Box extent(std::string_view table) = 0;
};

}  // namespace didban::store
