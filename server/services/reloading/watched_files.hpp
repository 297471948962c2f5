#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "codes/code.hpp"

namespace didban::services {

/// Stores an alert of that kind. It throws if the store cannot be written.
using RaiseAlert = std::function<void(const std::string& kind, const Bilingual& message)>;

/// Watches a few small files by their contents, so that it does not matter how a program replaces them.
class WatchedFiles {
public:
    /// Reads the files for the first time.
    explicit WatchedFiles(std::vector<std::filesystem::path> paths);

    /// Reads the files again. Returns true once for each change, when they have not changed for a second. A
    /// program that was writing them has then probably finished.
    bool has_settled_change();

    /// These tell of a file as it was at the last change. text() throws InputError if it was unreadable.
    bool exists(const std::filesystem::path& path) const { return settled_.at(path).exists; }
    const std::string& text(const std::filesystem::path& path) const;

private:
    struct Content {
        bool exists = false;
        std::string text;
        std::string problem;

        bool operator==(const Content&) const = default;
    };
    using Contents = std::map<std::filesystem::path, Content>;

    Contents read() const;

    std::vector<std::filesystem::path> paths_;
    Contents settled_;
    Contents latest_;
    std::chrono::steady_clock::time_point changed_;
};

}  // namespace didban::services
