#include <sqlite3.h>

#include "files/readers/features/feature_reader.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using PlainDatabase = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;

/// Runs a query, and calls `take` with the text of each value. Returns false if it fails.
bool for_each_value(sqlite3* database, const std::string& sql,
                    const std::function<void(std::string_view)>& take) {
    sqlite3_stmt* prepared = nullptr;
    sqlite3_prepare_v2(database, sql.c_str(), -1, &prepared, nullptr);
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared, sqlite3_finalize);
    int status = SQLITE_ERROR;
    while (statement && (status = sqlite3_step(prepared)) == SQLITE_ROW) {
        for (int column = 0; column < sqlite3_column_count(prepared); ++column) {
            const auto* bytes = static_cast<const char*>(sqlite3_column_blob(prepared, column));
            take(bytes == nullptr ? std::string_view()
                                  : std::string_view(bytes, sqlite3_column_bytes(prepared, column)));
        }
    }
    return status == SQLITE_DONE;
}

/// Opens the file with no extensions. In a folder that cannot be written, it must be opened as unchanging.
PlainDatabase open_plain(const std::filesystem::path& path) {
    std::string escaped;
    for (const unsigned char byte : path.string()) {
        escaped += byte == '/' ? "/" : fmt::format("%{:02x}", byte);
    }
    for (const char* mode : {"mode=ro", "immutable=1"}) {
        sqlite3* opened = nullptr;
        sqlite3_open_v2(fmt::format("file:{}?{}", escaped, mode).c_str(), &opened,
                        SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
        PlainDatabase database(opened, sqlite3_close);
        if (for_each_value(opened, "SELECT count(*) FROM sqlite_master", [](std::string_view) {})) {
            return database;
        }
    }
    refuse("it cannot be read as {}", "GPKG");
}

/// GDAL loads SpatiaLite, whose virtual tables can read any file. So the file is first opened with plain
/// SQLite, and refused if one of its tables or views needs more than that.
void check_self_contained(const std::filesystem::path& path) {
    const PlainDatabase database = open_plain(path);
    // Each row of this list starts with the schema, the name and the type.
    constexpr std::size_t list_columns = 6;
    std::vector<std::string> list;
    if (!for_each_value(database.get(), "PRAGMA main.table_list",
                        [&](std::string_view value) { list.emplace_back(value); })) {
        refuse("it cannot be read as {}", "GPKG");
    }
    for (std::size_t row = 0; row + list_columns <= list.size(); row += list_columns) {
        const std::string& name = list[row + 1];
        if (list[row + 2] != "view" && list[row + 2] != "virtual") {
            continue;
        }
        const std::unique_ptr<char, void (*)(void*)> query(
            sqlite3_mprintf("SELECT * FROM \"%w\" LIMIT 0", name.c_str()), sqlite3_free);
        if (ascii_lower(name).starts_with("gpkg_") ||
            !for_each_value(database.get(), query.get(), [](std::string_view) {})) {
            refuse(
                "its table or view '{}' needs an extension of SQLite, which could read other files; save the "
                "layer "
                "in a GeoPackage of its own",
                printable(name));
        }
    }
    for_each_value(database.get(), "SELECT * FROM gpkg_spatial_ref_sys", refuse_if_it_names_a_file);
}

}  // namespace

Table read_geopackage(const std::filesystem::path& path, const ReadOptions& options, Locator& locator) {
    check_self_contained(std::filesystem::absolute(path));
    const GDALDatasetUniquePtr dataset = open_dataset(std::filesystem::absolute(path), {"GPKG"});
    return read_chosen_layer(*dataset, {}, options, locator);
}

}  // namespace didban::files
