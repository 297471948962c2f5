#pragma once

#include <memory>
#include <span>
#include <string>

#include "store/database.hpp"
#include "store/postgres/postgres_link.hpp"

namespace didban::store {

/// Adds a row in COPY's binary format to `rows`, as its values are bound. Each is converted to the type of
/// its column. A geometry is bound as EWKB, a time as RFC 3339, and a box as box_for_copy().
std::unique_ptr<Cursor> start_copy_row(std::string& rows, std::span<const PostgresType> columns);

/// Returns the box in COPY's binary format, in units of 1e-7 degree.
std::string box_for_copy(const Box& box);

}  // namespace didban::store
