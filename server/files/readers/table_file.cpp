#include "files/readers/table_file.hpp"

#include "files/readers/locator.hpp"
#include "files/readers/table_readers.hpp"
#include "files/readers/vehicle_columns.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

constexpr std::size_t most_text_bytes = std::size_t{512} << 20;

Table read_by_format(const std::filesystem::path& path, const ReadOptions& options, Locator& locator) {
    const std::string ending = ascii_lower(path.extension().string());
    if (ending == ".csv" || ending == ".tsv" || ending == ".txt" || ending == ".tab" || ending.empty()) {
        return read_delimited(read_file(path, most_text_bytes), options);
    }
    if (!std::filesystem::is_regular_file(path)) {
        refuse("there is no such file");
    }
    if (ending == ".xlsx" || ending == ".xlsm" || ending == ".ods") {
        return read_workbook(path, options);
    }
    if (ending == ".pbf" || ending == ".osm") {
        return read_osm_assets(path, options, locator);
    }
    if (ending == ".xls") {
        refuse("this is Excel's old format; save it as .xlsx");
    }
    return read_features(path, options, locator);
}

}  // namespace

Table read_table(const std::filesystem::path& path, const ReadOptions& options) {
    Locator locator(options);
    Table table = read_by_format(path, options, locator);
    if (options.target == "units") {
        name_vehicle_columns(table, options.map);
    }
    if (!options.target.empty()) {
        locator.locate_by_columns(table);
    }
    return table;
}

}  // namespace didban::files
