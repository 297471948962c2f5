#include "files/readers/table_file.hpp"

#include "files/readers/nested_columns.hpp"
#include "files/readers/places/locator.hpp"
#include "files/readers/places/place_checks.hpp"
#include "files/readers/sheets/summary_rows.hpp"
#include "files/readers/table_readers.hpp"
#include "files/readers/vehicle_columns.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

namespace fs = std::filesystem;

void check_size(const fs::path& path, std::uint64_t most_bytes) {
    if (fs::is_regular_file(path) && fs::file_size(path) > most_bytes) {
        refuse("it is larger than the limit of {} MiB; split it", most_bytes >> 20);
    }
}

/// Reads a format that is held in memory. The path may be a pipe.
std::string read_whole(const fs::path& path) {
    check_size(path, most_text_bytes);
    return read_file(path, most_text_bytes);
}

Table read_by_format(const fs::path& path, const ReadOptions& options, Locator& locator) {
    const std::string ending = ascii_lower(path.extension().string());
    if (fs::is_directory(path)) {
        if (ending != ".gdb") {
            refuse(
                "it is a folder; name a file in it. Only a File Geodatabase, whose name ends with .gdb, is "
                "read as a folder");
        }
        return read_geodatabase(fs::absolute(path), options, locator);
    }
    if (ending == ".csv" || ending == ".tsv" || ending == ".txt" || ending == ".tab" || ending.empty()) {
        return read_delimited(read_whole(path), options);
    }
    if (!fs::is_regular_file(path)) {
        refuse("there is no such file");
    }
    if (ending == ".xlsx" || ending == ".xlsm" || ending == ".ods" || ending == ".xls") {
        check_size(path, most_text_bytes);
        return read_workbook(path, options);
    }
    if (ending == ".kml" || ending == ".kmz") {
        check_size(path, most_text_bytes);
        return read_kml(path, options, locator);
    }
    if (ending == ".geojson" || ending == ".json") {
        return read_json(read_whole(path), options, locator);
    }
    if (ending == ".gpx") {
        return read_gpx(read_whole(path), options, locator);
    }
    if (ending == ".dxf") {
        return read_dxf(read_whole(path), options, locator);
    }
    check_size(path, most_dataset_bytes);
    if (ending == ".pbf" || ending == ".osm") {
        return read_osm_assets(path, options, locator);
    }
    if (ending == ".shp") {
        return read_shapefile(fs::absolute(path), options, locator);
    }
    if (ending == ".gpkg") {
        return read_geopackage(path, options, locator);
    }
    if (ending == ".zip") {
        return read_zipped_dataset(path, options, locator);
    }
    if (ending == ".dwg") {
        refuse("this is AutoCAD's own format; save it as .dxf");
    }
    refuse(
        "its ending must be .csv, .tsv, .txt, .xlsx, .xls, .ods, .shp, .gdb, .zip, .gpkg, .geojson, .json, "
        ".kml, "
        ".kmz, .gpx, .dxf, .osm or .pbf");
}

Table read_and_locate(const fs::path& path, const ReadOptions& options) {
    Locator locator(options);
    Table table = read_by_format(path, options, locator);
    table.file = printable(path.filename().string(), 255);
    if (!table.has_header && options.map.empty()) {
        refuse(
            "it has no header row; add one, or name its columns by number, such as --map lat=4 --map lon=5");
    }
    if (options.target.empty()) {
        return table;
    }
    expand_nested_columns(table);
    if (!table.is_located) {
        drop_summary_rows(table, options);
    }
    if (options.target == "units") {
        name_vehicle_columns(table, options.map);
    }
    locator.locate_by_columns(table);
    if (locator.may_be_swapped()) {
        correct_swapped_places(table);
    }
    check_places(table, options.target);
    return table;
}

}  // namespace

Table read_table(const fs::path& path, const ReadOptions& options) {
    try {
        // A shell completes the name of a folder with a slash.
        return read_and_locate(path.has_filename() ? path : path.parent_path(), options);
    } catch (const std::bad_alloc&) {
        refuse("there is not enough memory to read it; split it");
    }
}

}  // namespace didban::files
