#include "cli/file_options.hpp"

#include "util/text.hpp"

namespace didban::cli {
namespace {

/// Returns a listener that prints a line every two seconds, once the work has lasted that long.
files::Progress progress_on_stderr() {
    return [last = std::chrono::steady_clock::now()](std::string_view doing, std::size_t rows) mutable {
        if (rows % 1000 == 0 && std::chrono::steady_clock::now() - last > std::chrono::seconds(2)) {
            last = std::chrono::steady_clock::now();
            fmt::print(stderr, "{} {} rows...\n", doing, rows);
        }
    };
}

}  // namespace

std::vector<Option> file_options() {
    return {{"--crs", "The file's coordinate system, such as EPSG:32639", Option::value, "CRS"},
            {"--encoding", "The file's encoding, if it is neither Unicode nor Windows-1256", Option::value,
             "NAME"},
            {"--layer,--sheet", "The sheet, layer or folder, if the file has several", Option::value, "NAME"},
            {"--map", "Which column is a field, such as name=SITE_NAME or lat=4; may be repeated",
             Option::many, "FIELD=COLUMN"}};
}

files::ReadOptions read_options(const Arguments& arguments, const std::string& target) {
    return {.target = target,
            .encoding = arguments.get("--encoding").value_or(""),
            .crs = arguments.get("--crs").value_or(""),
            .layer = arguments.get("--layer").value_or(""),
            .map = files::parse_column_map(arguments.all("--map")),
            .progress = progress_on_stderr(),
            .may_name_files = true};
}

void print_findings(const std::filesystem::path& path, const files::Table& table,
                    const std::vector<files::BadRow>& bad) {
    const std::string name = path.filename();
    for (const files::BadRow& row : bad) {
        fmt::print(stderr, "{}, {} {}: {}\n", name, table.unit, row.number, row.reason);
    }
    for (const std::string& note : table.notes) {
        fmt::print(stderr, "{}: warning: {}\n", name, note);
    }
}

void print_columns(const std::filesystem::path& path, const files::Table& table) {
    const std::string name = path.filename();
    std::vector<std::string> extra;
    std::vector<std::string> unused;
    for (const files::ColumnUse& column : services::findings_of(table, {}).columns) {
        const std::string heading = printable(column.heading);
        if (!column.field.empty()) {
            fmt::print(stderr, "{}: column '{}' is {}{}\n", name, heading, column.field,
                       column.unit.empty() ? "" : ", read in " + column.unit);
        } else if (column.is_extra) {
            extra.push_back(heading);
        } else {
            unused.push_back(heading);
        }
    }
    if (!extra.empty()) {
        fmt::print(stderr, "{}: kept as extra columns: {}\n", name, join(extra, ", "));
    }
    if (!unused.empty()) {
        fmt::print(stderr, "{}: not used: {}\n", name, join(unused, ", "));
    }
    if (!table.crs.empty()) {
        fmt::print(stderr, "{}: places are read in {}\n", name, table.crs);
    }
}

}  // namespace didban::cli
