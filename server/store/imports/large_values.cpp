#include "store/imports/large_values.hpp"

#include "store/database.hpp"
#include "store/imports/row_packing.hpp"

namespace didban::store {
namespace {

/// Writing a part must take only a few milliseconds.
constexpr std::size_t bytes_a_part = std::size_t{256} << 10;

}  // namespace

std::string LargeValues::read(std::string_view table) {
    std::string value;
    StagedImports imports(database_);
    if (const std::optional<StagedImport> import = imports.committed("roads")) {
        imports.for_each(*import, StagedRow::Kind::part, [&](const StagedRow& row) {
            if (row.code == table) {
                value += row.packed;
            }
        });
        return value;
    }
    for (Query row = database_.query(fmt::format("SELECT packed FROM {} ORDER BY part", table));
         row.next();) {
        value += row.bytes(0);
    }
    return value;
}

void LargeValues::replace(std::string_view table, std::string_view value) {
    database_.run(fmt::format("DELETE FROM {}", table));
    for (std::size_t start = 0; start < value.size(); start += bytes_a_part) {
        database_.run(fmt::format("INSERT INTO {} VALUES (?, ?)", table), start / bytes_a_part,
                      Blob{value.substr(start, bytes_a_part)});
    }
}

void LargeValues::prepare_replacement(std::string_view table, std::string_view value,
                                      std::vector<StagedRow>& rows) {
    for (Query row = database_.query(fmt::format("SELECT part FROM {}", table)); row.next();) {
        rows.push_back({StagedRow::Kind::removal, std::string(table),
                        pack_row(IdRange{row.integer(0), row.integer(0)})});
    }
    for (std::size_t start = 0; start < value.size(); start += bytes_a_part) {
        rows.push_back(
            {StagedRow::Kind::part, std::string(table), std::string(value.substr(start, bytes_a_part))});
    }
}

void LargeValues::apply(const StagedRow& row) {
    const std::string_view table = row.code == roads ? roads : place_index;
    if (row.kind == StagedRow::Kind::removal) {
        const auto parts = unpack_row<IdRange>(row.packed);
        database_.run(fmt::format("DELETE FROM {} WHERE part BETWEEN ? AND ?", table), parts.first,
                      parts.last);
    } else {
        database_.run(
            fmt::format("INSERT INTO {0} VALUES ((SELECT coalesce(max(part) + 1, 0) FROM {0}), ?)", table),
            Blob{row.packed});
    }
}

}  // namespace didban::store
