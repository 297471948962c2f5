#include "store/history/history_reader.hpp"
#include "store/repositories/rows.hpp"

namespace didban::store {
namespace {

bool column_has_code_under(Database& database, std::string_view table, std::string_view column,
                           const PartialCode& command) {
    // A few rows are read, because a device's name may begin like a code without being one.
    const std::string select = fmt::format("SELECT {0} FROM {1} WHERE {0} LIKE ? LIMIT 100", column, table);
    for (const std::string& prefix : command.prefixes) {
        for (Query row = database.query(select, prefix + "%"); row.next();) {
            if (command.contains(row.text(0))) {
                return true;
            }
        }
    }
    return false;
}

}  // namespace

std::vector<fleet::UnitRecord> HistoryReader::unit_records() {
    return read_units(database_, {});
}

bool HistoryReader::has_code_under(registry::AssetLayer layer, const PartialCode& command) {
    return column_has_code_under(database_, registry::asset_schema(layer).name, "code", command);
}

bool HistoryReader::has_mission_under(const PartialCode& command) {
    return column_has_code_under(database_, "assignments", "code", command) ||
           column_has_code_under(database_, "assignments", "station", command);
}

}  // namespace didban::store
