#include "services/imports/reader_sandbox.hpp"

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/landlock.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <future>

#include "util/socket.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

/// These are all the rights of Landlock's first version, which every kernel that has Landlock knows.
constexpr std::uint64_t all_file_rights = (LANDLOCK_ACCESS_FS_MAKE_SYM << 1) - 1;

std::filesystem::path& confining_folder() {
    static std::filesystem::path folder;
    return folder;
}

void allow_path(const Descriptor& rules, const std::filesystem::path& path, std::uint64_t rights) {
    if (const Descriptor target(open(path.c_str(), O_PATH | O_CLOEXEC)); target) {
        const landlock_path_beneath_attr rule{rights, target.get()};
        syscall(SYS_landlock_add_rule, rules.get(), LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    }
}

void forbid_other_files(const std::filesystem::path& folder) {
    const landlock_ruleset_attr handled{all_file_rights};
    const Descriptor rules(
        static_cast<int>(syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0)));
    if (!rules) {
        return;
    }
    constexpr std::uint64_t reading = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR;
    allow_path(rules, folder, all_file_rights);
    allow_path(rules, "/usr", reading);
    for (const char* file : {"/etc/ld.so.cache", "/etc/localtime", "/dev/urandom"}) {
        allow_path(rules, file, LANDLOCK_ACCESS_FS_READ_FILE);
    }
    // An operator may keep PROJ's grids or GDAL's tables somewhere else.
    for (const char* variable : {"PROJ_DATA", "PROJ_LIB", "GDAL_DATA"}) {
        if (const char* folders = std::getenv(variable)) {
            for (const std::string_view each : split(folders, ':')) {
                allow_path(rules, each, reading);
            }
        }
    }
    syscall(SYS_landlock_restrict_self, rules.get(), 0);
}

/// Landlock in Debian 12's kernel knows nothing of the network, so a seccomp filter does this part.
void forbid_sockets() {
    std::array<sock_filter, 4> filter{{{BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)},
                                       {BPF_JMP | BPF_JEQ | BPF_K, 0, 1, SYS_socket},
                                       {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ERRNO | EACCES},
                                       {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW}}};
    const sock_fprog program{filter.size(), filter.data()};
    prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program);
}

}  // namespace

void confine_readers_to(const std::filesystem::path& folder) {
    confining_folder() = folder;
    // GDAL and SQLite make temporary files while they read.
    setenv("TMPDIR", folder.c_str(), 1);
}

void run_reader(const std::function<void()>& read) {
    if (confining_folder().empty()) {
        read();
        return;
    }
    // Both limits hold for one thread and those that it starts, so the caller can still reach the store.
    std::async(std::launch::async, [&] {
        prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
        forbid_other_files(confining_folder());
        forbid_sockets();
        read();
    }).get();
}

}  // namespace didban::services
