#include "core/file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <memory>
#include <vector>

#include "core/error.hpp"

namespace didban {
namespace {

namespace fs = std::filesystem;

void sync(const fs::path& path) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    const int error = descriptor >= 0 && fsync(descriptor) == 0 ? 0 : errno;
    close(descriptor);
    if (error != 0) {
        fail("cannot sync {}: {}", path.string(), std::strerror(error));
    }
}

}  // namespace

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
    std::string folder = target_.parent_path() / ".didban-XXXXXX";
    if (mkdtemp(folder.data()) == nullptr) {
        fail("cannot write {}: {}", target.string(), std::strerror(errno));
    }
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
