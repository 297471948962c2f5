#pragma once

#include "services/imports/file_import.hpp"

namespace didban::services {

struct PlaceImport {
    std::filesystem::path path;
    files::ReadOptions reading;
    bool dry_run = false;
    bool skip_bad = false;
};

struct PlaceImportResult {
    std::size_t stored = 0;
    /// How many places an earlier file of the same name had given.
    std::size_t replaced = 0;
    std::vector<files::BadRow> bad;
};

/// Stores the operator's address points and landmarks in place of those from an earlier file of the same
/// name. A bad row stops the whole import, unless bad rows are to be skipped.
PlaceImportResult import_place_file(const Workspace& workspace, const PlaceImport& request,
                                    const FindingsListener& report);

}  // namespace didban::services
