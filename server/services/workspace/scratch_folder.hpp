#pragma once

#include <cstdint>
#include <filesystem>

#include "services/workspace/workspace.hpp"

namespace didban::services {

/// An empty private folder inside the data folder. It is deleted, with all that it holds, when this object
/// ends.
class ScratchFolder {
public:
    explicit ScratchFolder(const Workspace& workspace);
    ~ScratchFolder();
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    /// The path is absolute.
    const std::filesystem::path& path() const { return path_; }

    /// Deletes the folders that a killed server left behind. Call it only while holding Workspace::lock().
    static void remove_all(const Workspace& workspace);

private:
    std::filesystem::path path_;
};

/// Throws Conflict if a file of that size would take the room that the store needs for new fixes.
void expect_disk_room(const Workspace& workspace, std::uint64_t bytes);

}  // namespace didban::services
