#include "services/reloading/watched_files.hpp"

#include "util/error.hpp"
#include "util/file.hpp"

namespace didban::services {

WatchedFiles::WatchedFiles(std::vector<std::filesystem::path> paths)
    : paths_(std::move(paths)), settled_(read()), latest_(settled_) {}

WatchedFiles::Contents WatchedFiles::read() const {
    constexpr std::size_t most_bytes = std::size_t{16} << 20;
    Contents contents;
    for (const std::filesystem::path& path : paths_) {
        Content& content = contents[path];
        std::error_code failure;
        content.exists = std::filesystem::exists(path, failure) || failure;
        try {
            if (content.exists) {
                content.text = read_file(path, most_bytes);
            } else {
                content.problem = fmt::format("cannot read {}: there is no such file", path.string());
            }
        } catch (const InputError& error) {
            content.problem = error.what();
        }
    }
    return contents;
}

bool WatchedFiles::has_settled_change() {
    const auto now = std::chrono::steady_clock::now();
    if (Contents contents = read(); contents != latest_) {
        latest_ = std::move(contents);
        changed_ = now;
    }
    if (latest_ == settled_ || now - changed_ < std::chrono::seconds(1)) {
        return false;
    }
    settled_ = latest_;
    return true;
}

const std::string& WatchedFiles::text(const std::filesystem::path& path) const {
    const Content& content = settled_.at(path);
    if (!content.problem.empty()) {
        refuse("{}", content.problem);
    }
    return content.text;
}

}  // namespace didban::services
