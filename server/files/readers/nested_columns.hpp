#pragma once

#include "files/import/table.hpp"

namespace simdjson::dom {
class element;
}

namespace didban::files {

/// Returns a JSON value as a cell. A list of plain values is joined by semicolons, and any other list or
/// object stays JSON text.
Value cell_of_json(simdjson::dom::element value);

/// Replaces a column such as `tags`, whose cells are JSON objects, by a column for each of their members.
void expand_nested_columns(Table& table);

}  // namespace didban::files
