#pragma once

#include "services/imports/file_import.hpp"

namespace didban::services {

struct IncidentImport {
    std::filesystem::path path;
    files::ReadOptions reading;
    /// The zone of times that have no offset.
    std::optional<std::string> timezone;
    bool dry_run = false;
    bool skip_bad = false;
};

struct IncidentImportResult {
    /// These three count incidents.
    std::size_t created = 0;
    std::size_t updated = 0;
    std::size_t unchanged = 0;
    /// The units that were sent to them.
    std::size_t runs = 0;
    std::vector<files::BadRow> bad;
};

/// Stores a centre's past incidents as closed ones. An incident that was imported before is corrected, and
/// not added again. Nothing is stored if a row is bad, unless bad rows are to be skipped.
IncidentImportResult import_incidents(const Workspace& workspace, const IncidentImport& request,
                                      const FindingsListener& report);

}  // namespace didban::services
