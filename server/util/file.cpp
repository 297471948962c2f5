#include "util/file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <memory>
#include <vector>

#include "util/error.hpp"

namespace didban {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view draft_prefix = ".didban-";

void sync(const fs::path& path) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    const int error = descriptor >= 0 && fsync(descriptor) == 0 ? 0 : errno;
    close(descriptor);
    if (error != 0) {
        fail("cannot sync {}: {}", path.string(), std::strerror(error));
    }
}

void hand_to_owner(const fs::path& path, const fs::path& folder) {
    struct stat above {};
    if (geteuid() == 0 && stat(folder.c_str(), &above) == 0 &&
        lchown(path.c_str(), above.st_uid, above.st_gid) != 0 && errno != EPERM) {
        fail("cannot give {} to the owner of its folder: {}", path.string(), std::strerror(errno));
    }
}

/// Removes the draft folders that killed programs left behind. A running program holds a lock on its draft,
/// so that one stays.
void remove_abandoned_drafts(const fs::path& folder) {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        if (const std::string name = entry.path().filename(); name.starts_with(draft_prefix) &&
                                                              name.size() == draft_prefix.size() + 6 &&
                                                              !entry.is_symlink(ignored)) {
            const Descriptor draft(open(entry.path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
            if (draft && !fs::is_empty(entry.path(), ignored) && flock(draft.get(), LOCK_EX | LOCK_NB) == 0) {
                fs::remove_all(entry.path(), ignored);
            }
        }
    }
}

}  // namespace

void make_folder(const fs::path& path) {
    const fs::path whole = fs::absolute(path);
    if (fs::exists(whole)) {
        return;
    }
    make_folder(whole.parent_path());
    if (mkdir(whole.c_str(), 0700) != 0 && errno != EEXIST) {
        fail("cannot make the folder {}: {}", path.string(), std::strerror(errno));
    }
    hand_to_owner(whole, whole.parent_path());
}

void make_private_file(const fs::path& path) {
    const fs::path folder = fs::absolute(path).parent_path();
    make_folder(folder);
    // An existing file is not opened, because closing it would drop this process's SQLite locks on it.
    if (!Descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600)) && errno != EEXIST) {
        fail("cannot write in {}: {}; choose another folder with --data", folder.string(),
             std::strerror(errno));
    }
    hand_to_owner(path, folder);
}

std::string read_file(const fs::path& path, std::size_t most_bytes) {
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
    std::string bytes;
    std::array<char, 65536> block;
    while (file && !std::feof(file.get()) && !std::ferror(file.get())) {
        bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
        if (bytes.size() > most_bytes) {
            refuse("{} is larger than the limit of {} bytes", path.string(), most_bytes);
        }
    }
    if (!file || std::ferror(file.get())) {
        refuse("cannot read {}: {}", path.string(), std::strerror(errno));
    }
    return bytes;
}

void write_all(int descriptor, std::string_view bytes, std::string_view name) {
    while (!bytes.empty()) {
        const ssize_t written = write(descriptor, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) {
            fail("cannot write {}: {}", name, std::strerror(errno));
        }
        bytes.remove_prefix(std::max<ssize_t>(written, 0));
    }
}

Replacement::Replacement(const fs::path& target) : target_(fs::weakly_canonical(fs::absolute(target))) {
    if (fs::exists(target_) && !fs::is_regular_file(target_)) {
        refuse("cannot write {}: it is not a regular file", target.string());
    }
    remove_abandoned_drafts(target_.parent_path());
    std::string folder = target_.parent_path() / (std::string(draft_prefix) + "XXXXXX");
    if (mkdtemp(folder.data()) == nullptr) {
        fail("cannot write {}: {}", target.string(), std::strerror(errno));
    }
    lock_ = Descriptor(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
    flock(lock_.get(), LOCK_EX);
    draft_ = folder / target_.filename();
}

Replacement::~Replacement() {
    if (descriptor_ >= 0) {
        close(descriptor_);
    }
    std::error_code ignored;
    fs::remove_all(draft_.parent_path(), ignored);
}

void Replacement::write(std::string_view bytes) {
    if (descriptor_ < 0) {
        descriptor_ = open(draft_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    }
    if (descriptor_ < 0) {
        fail("cannot write {}: {}", target_.string(), std::strerror(errno));
    }
    write_all(descriptor_, bytes, target_.native());
}

void Replacement::commit() {
    const std::vector<fs::path> parts(fs::directory_iterator(draft_.parent_path()), {});
    for (const fs::path& part : parts) {
        sync(part);
    }
    for (const fs::path& part : parts) {
        const fs::path place = target_.parent_path() / part.filename();
        if (fs::exists(place)) {
            fs::permissions(part, fs::status(place).permissions());
        }
        hand_to_owner(part, target_.parent_path());
        fs::rename(part, place);
    }
    sync(target_.parent_path());
}

void replace_file(const fs::path& target, std::string_view bytes) {
    Replacement replacement(target);
    replacement.write(bytes);
    replacement.commit();
}

}  // namespace didban
