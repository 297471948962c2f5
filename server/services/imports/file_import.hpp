#pragma once

#include <filesystem>
#include <vector>

#include "decode/report.hpp"
#include "files/import/asset_import.hpp"
#include "files/readers/table_file.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Reads a file as read_table() does, but puts the file's name in any error message.
files::Table read_table_file(const std::filesystem::path& path, const files::ReadOptions& options);

/// Receives the notes and the bad rows of a file once it has been read.
using FindingsListener =
    std::function<void(const std::filesystem::path&, const files::Table&, const std::vector<files::BadRow>&)>;

/// How a file was understood. Each import tells its FindingsListener the same things.
struct Findings {
    /// One entry for each column of the file, in order.
    std::vector<files::ColumnUse> columns;
    std::vector<std::string> warnings;
    /// What a row's number counts: "row" or "feature".
    std::string row_word;
    std::vector<files::BadRow> bad;
};

Findings findings_of(const files::Table& table, const std::vector<files::BadRow>& bad);

/// Returns a listener that fills `findings`, which must outlive it.
FindingsListener collect_findings(Findings& findings);

struct PositionFile {
    /// The reports, in order of time.
    std::vector<decode::Report> reports;
    std::vector<files::BadRow> bad;
    /// How many rows were left out because the tracker had no fix.
    std::size_t no_fix = 0;
};

/// `code` is the unit of a file that names none, and `timezone` is for times that have no offset.
PositionFile read_position_file(const std::filesystem::path& path, const files::ReadOptions& options,
                                const std::optional<std::string>& code,
                                const std::optional<std::string>& timezone, const FindingsListener& report);

struct AssetImport {
    registry::AssetLayer layer = registry::AssetLayer::stations;
    std::filesystem::path path;
    files::ReadOptions reading;
    files::CodePlan codes;
    bool dry_run = false;
    bool skip_bad = false;
    /// How many rows to list with their codes and places, in `counts.rows` of the result.
    std::size_t most_listed_rows = 0;
    /// Who is named in the assets' history. The default is "import" and the file's name.
    std::string actor;
    /// If it is set, it is called once the changes are known, and may throw to store none of them.
    std::function<void(const files::ImportCounts&)> before_commit;
};

struct AssetImportResult {
    files::ImportCounts counts;
    std::vector<files::BadRow> bad;
};

/// Imports every row, or none if any row is bad. With `skip_bad`, the good rows are imported anyway.
AssetImportResult import_asset_file(const Workspace& workspace, const AssetImport& request,
                                    const FindingsListener& report);

}  // namespace didban::services
