#pragma once

#include <filesystem>
#include <string>

#include "files/import/table.hpp"

namespace didban::files {

struct ReadOptions {
    /// What is being imported: an asset layer or "positions". It picks the sheet, the features of an
    /// OpenStreetMap extract, and the kind of geometry. Empty for a plain table, which is not located.
    std::string target;
    /// Each of these three is detected from the file if it is left empty.
    std::string encoding;
    std::string crs;
    std::string layer;
    ColumnMap map;
    /// Whether an extract's stations are the ambulance service's rather than the fire service's.
    bool ems_bases = false;
    Progress progress = [](std::string_view, std::size_t) {};
    /// Whether `crs` may name a .prj file or a grid file on this machine. Only the command line allows that.
    bool may_name_files = false;
};

/// The file has several sheets or layers, and the user must choose one.
class LayerNotChosen : public InputError {
public:
    LayerNotChosen(const std::string& message, std::vector<std::string> names)
        : InputError(message), layers(std::move(names)) {}

    std::vector<std::string> layers;
};

/// Reads a file of any supported format, with its places in WGS 84. Throws InputError for a fault of the
/// whole file; a fault of one row is in its record.
Table read_table(const std::filesystem::path& path, const ReadOptions& options);

}  // namespace didban::files
