#include "store/database.hpp"
#include "store/history/history_reader.hpp"
#include "store/imports/large_values.hpp"
#include "store/spatial_index.hpp"
#include "store/track_tables.hpp"

namespace didban::store {

std::map<std::string, std::int64_t> HistoryReader::versions() {
    std::map<std::string, std::int64_t> versions;
    for (Query row = database_.query("SELECT layer, version FROM versions"); row.next();) {
        versions[row.text(0)] = row.integer(1);
    }
    return versions;
}

std::string HistoryReader::roads() {
    return LargeValues(database_).read(LargeValues::roads);
}

Box HistoryReader::extent(registry::AssetLayer layer) {
    Box box = database_.spatial_index().extent(registry::asset_schema(layer).name);
    if (layer == registry::AssetLayer::units) {
        database_.track_tables().extend_by_history(box);
    }
    return box;
}

}  // namespace didban::store
