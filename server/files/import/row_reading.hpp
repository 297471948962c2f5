#pragma once

#include <functional>
#include <vector>

#include "files/import/table.hpp"
#include "util/error.hpp"

namespace didban::files {

/// Reads each record of the table into `rows`, or says in `bad` why it could not be read. Each record is
/// emptied once it is read, so that a large file is not held in memory twice. `after_each` gets the count so
/// far.
template <typename Reader, typename Row>
void read_rows(Table& table, Reader& reader, std::vector<Row>& rows, std::vector<BadRow>& bad,
               const std::function<void(std::size_t)>& after_each = {}) {
    for (Record& record : table.records) {
        try {
            rows.push_back(reader.read(record));
        } catch (const InputError& error) {
            bad.push_back({record.number, error.what()});
        }
        record = {};
        if (after_each) {
            after_each(rows.size() + bad.size());
        }
    }
}

}  // namespace didban::files
