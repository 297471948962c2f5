#include "services/workspace/scratch_folder.hpp"

#include "access/secrets.hpp"
#include "util/error.hpp"
#include "util/file.hpp"

namespace didban::services {

ScratchFolder::ScratchFolder(const Workspace& workspace)
    : path_(workspace.path_of("scratch") / access::random_secret(16)) {
    make_folder(path_.parent_path());
    make_folder(path_);
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

void ScratchFolder::remove_all(const Workspace& workspace) {
    std::error_code ignored;
    std::filesystem::remove_all(workspace.path_of("scratch"), ignored);
}

void expect_disk_room(const Workspace& workspace, std::uint64_t bytes) {
    constexpr std::uint64_t megabyte = 1 << 20;
    constexpr std::uint64_t kept_free = 100 * megabyte;
    const std::uint64_t available = std::filesystem::space(workspace.folder).available;
    if (available < bytes + kept_free) {
        throw Conflict(fmt::format("the server's disk has {} MB free, and this needs {} MB",
                                   available / megabyte, (bytes + kept_free) / megabyte));
    }
}

}  // namespace didban::services
