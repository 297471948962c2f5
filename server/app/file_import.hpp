#pragma once

#include <filesystem>
#include <vector>

#include "app/workspace.hpp"
#include "decode/report.hpp"
#include "gis/table_file.hpp"
#include "registry/asset_import.hpp"

namespace didban {

/// --crs, --encoding, --layer and --map.
std::vector<Option> file_options();

/// From those options. Long work shows its progress on standard error.
ReadOptions read_options(const Arguments& arguments, const std::string& target);

/// Like read_table(), but a refusal names the file.
Table read_table_file(const std::filesystem::path& path, const ReadOptions& options);

/// Prints the table's notes and the bad rows on standard error.
void print_findings(const std::filesystem::path& path, const Table& table, const std::vector<BadRow>& bad);

struct PositionFile {
    /// In order of time.
    std::vector<Report> reports;
    std::vector<BadRow> bad;
};

/// Takes file_options(), --code and --timezone, and prints its findings.
PositionFile read_position_file(const std::filesystem::path& path, const Arguments& arguments);

struct AssetImport {
    AssetLayer layer = AssetLayer::stations;
    std::filesystem::path path;
    ReadOptions reading;
    CodePlan codes;
    bool dry_run = false;
    bool skip_bad = false;
};

struct AssetImportResult {
    ImportCounts counts;
    std::vector<BadRow> bad;
};

/// All or nothing, unless bad rows are to be skipped. Prints its findings.
AssetImportResult import_asset_file(const Workspace& workspace, const AssetImport& request);

}  // namespace didban
