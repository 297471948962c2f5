#pragma once

#include <filesystem>

#include "files/export/export_format.hpp"
#include "util/file.hpp"

namespace didban::files {

/// Gives a GDAL driver a temporary file to write, and then puts that file in place of the target.
class ExportFile {
public:
    ExportFile(const std::filesystem::path& target, const ExportFormat& format);

    const std::filesystem::path& draft() const { return draft_; }

    /// Replaces the target. Call this only after the driver has closed its files.
    void commit();

private:
    std::filesystem::path target_;
    const ExportFormat& format_;
    Replacement replacement_;
    std::filesystem::path draft_;
    Descriptor folder_;
};

}  // namespace didban::files
