#include "app/file_import.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "layers/layer.hpp"
#include "registry/position_rows.hpp"

namespace didban {
namespace {

struct Undo {};

/// A line every two seconds, once the work has lasted that long.
Progress progress_on_stderr() {
    return [last = std::chrono::steady_clock::now()](std::string_view doing, std::size_t rows) mutable {
        if (rows % 1000 == 0 && std::chrono::steady_clock::now() - last > std::chrono::seconds(2)) {
            last = std::chrono::steady_clock::now();
            fmt::print(stderr, "{} {} rows...\n", doing, rows);
        }
    };
}

template <typename Work>
auto naming_file(const std::filesystem::path& path, Work work) {
    try {
        return work();
    } catch (const InputError& error) {
        refuse("{}: {}", path.string(), error.what());
    }
}

/// The fields that the layer shows beyond what an operator keeps.
std::vector<std::string> derived_fields(AssetLayer layer) {
    const LayerSchema& own = asset_schema(layer);
    std::vector<std::string> names;
    for (const Field& field : find_layer(own.name).schema.fields) {
        if (field.name != "code" && field.name != "device" &&
            std::ranges::count(own.fields, field.name, &Field::name) == 0) {
            names.push_back(field.name);
        }
    }
    return names;
}

}  // namespace

std::vector<Option> file_options() {
    return {{"--crs", "The file's coordinate system, such as EPSG:32639", Option::value, "CRS"},
            {"--encoding", "The file's encoding, if it is neither Unicode nor Windows-1256", Option::value,
             "NAME"},
            {"--layer,--sheet", "The sheet or layer, if the file has several", Option::value, "NAME"},
            {"--map", "Which column is a field, such as name=SITE_NAME; may be repeated", Option::many,
             "FIELD=COLUMN"}};
}

ReadOptions read_options(const Arguments& arguments, const std::string& target) {
    return {.target = target,
            .encoding = arguments.get("--encoding").value_or(""),
            .crs = arguments.get("--crs").value_or(""),
            .layer = arguments.get("--layer").value_or(""),
            .map = parse_column_map(arguments.all("--map")),
            .progress = progress_on_stderr()};
}

Table read_table_file(const std::filesystem::path& path, const ReadOptions& options) {
    return naming_file(path, [&] { return read_table(path, options); });
}

void print_findings(const std::filesystem::path& path, const Table& table, const std::vector<BadRow>& bad) {
    const std::string name = path.filename();
    for (const std::string& note : table.notes) {
        fmt::print(stderr, "{}: warning: {}\n", name, note);
    }
    for (const BadRow& row : bad) {
        fmt::print(stderr, "{}, {} {}: {}\n", name, table.unit, row.number, row.reason);
    }
}

PositionFile read_position_file(const std::filesystem::path& path, const Arguments& arguments) {
    const ReadOptions options = read_options(arguments, "positions");
    Table table = read_table_file(path, options);
    PositionRows read = naming_file(path, [&] {
        return read_position_rows(table, options.map, arguments.get("--code"), arguments.get("--timezone"));
    });
    print_findings(path, table, read.bad);
    PositionFile file{.bad = std::move(read.bad)};
    file.reports.reserve(read.rows.size());
    for (PositionRow& row : read.rows) {
        file.reports.push_back({std::move(row.id), row.time, row.position, row.speed_kmh, row.heading,
                                row.altitude_m, row.accuracy_m});
    }
    return file;
}

AssetImportResult import_asset_file(const Workspace& workspace, const AssetImport& request) {
    ReadOptions options = request.reading;
    options.target = asset_schema(request.layer).name;
    options.ems_bases =
        request.codes.prefix && try_parse_code(*request.codes.prefix + "01", workspace.standards);
    Table table = read_table_file(request.path, options);
    AssetRows read = naming_file(request.path, [&] {
        return read_asset_rows(request.layer, table, options.map, derived_fields(request.layer),
                               workspace.standards, options.progress);
    });

    AssetImportResult result;
    Store store = workspace.open_store(Store::Missing::create);
    const Stamp stamp{clock_now(), "import " + request.path.filename().string()};
    try {
        store.write([&] {
            result.counts = naming_file(request.path, [&] {
                return import_assets(request.layer, read, request.codes, store.assets(), workspace.standards,
                                     stamp, options.progress);
            });
            if (request.dry_run || (!read.bad.empty() && !request.skip_bad)) {
                throw Undo();
            }
        });
    } catch (const Undo&) {  // NOLINT(bugprone-empty-catch): the transaction is undone, as wanted
    }
    if (!result.counts.unknown_stations.empty()) {
        table.note("these stations are not registered yet: " +
                   printable(join(result.counts.unknown_stations, ", "), 400));
    }
    print_findings(request.path, table, read.bad);
    result.bad = std::move(read.bad);
    return result;
}

}  // namespace didban
