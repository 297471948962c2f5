#pragma once

#include <filesystem>

#include "files/export/export_format.hpp"
#include "util/file.hpp"

namespace didban::files {

/// Where a driver writes, and how what it wrote takes the target's place.
class ExportFile {
public:
    ExportFile(const std::filesystem::path& target, const ExportFormat& format);

    const std::filesystem::path& draft() const { return draft_; }

    /// Once the driver has closed its files.
    void commit();

private:
    std::filesystem::path target_;
    const ExportFormat& format_;
    Replacement replacement_;
    std::filesystem::path draft_;
};

}  // namespace didban::files
