#pragma once

#include <filesystem>
#include <memory>

namespace didban {

enum class Edition { y1398 = 1398, y1402 = 1402 };

/// The tables of the national standards. Cheap to copy, and safe to share between threads.
class Standards {
public:
    /// The built-in tables, extended by the operator's files in `folder` if it exists.
    explicit Standards(Edition edition = Edition::y1402, const std::filesystem::path& folder = {});

    Edition edition() const;

private:
    struct Tables;
    std::shared_ptr<const Tables> tables_;
};

}  // namespace didban
