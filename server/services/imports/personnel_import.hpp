#pragma once

#include "services/imports/file_import.hpp"

namespace didban::services {

struct PersonnelImport {
    std::filesystem::path path;
    files::ReadOptions reading;
    bool dry_run = false;
    bool skip_bad = false;
};

struct PersonnelImportResult {
    std::size_t created = 0;
    std::size_t updated = 0;
    std::size_t unchanged = 0;
    std::vector<files::BadRow> bad;
};

/// Adds and updates people by the five digits of their codes. A bad row stops the whole import, unless bad
/// rows are to be skipped.
PersonnelImportResult import_personnel(const Workspace& workspace, const PersonnelImport& request,
                                       const FindingsListener& report);

}  // namespace didban::services
