#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "util/socket.hpp"

namespace didban {

/// Returns the file's bytes. Throws InputError if it cannot be read or is larger than `most_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes = std::size_t{1} << 30);

/// Writes all of `bytes`, or throws SystemError that mentions `name`.
void write_all(int descriptor, std::string_view bytes, std::string_view name);

/// These two create the folder or file if it is missing, with access for its owner only. When root runs them,
/// they give it to the owner of the parent folder, as Replacement does. A command under sudo therefore cannot
/// lock the service out.
void make_folder(const std::filesystem::path& path);
void make_private_file(const std::filesystem::path& path);

/// Replaces a file atomically. The new file is written in a hidden folder beside `target`. Readers see either
/// the old file or the whole new one. Without commit(), the old file stays.
class Replacement {
public:
    explicit Replacement(const std::filesystem::path& target);
    ~Replacement();
    Replacement(const Replacement&) = delete;
    Replacement& operator=(const Replacement&) = delete;

    /// Returns the path at which to write the new file. Files made beside it, such as a shapefile's other
    /// parts, move with it.
    const std::filesystem::path& path() const { return draft_; }

    /// Appends to path().
    void write(std::string_view bytes);

    void commit();

private:
    std::filesystem::path target_;
    std::filesystem::path draft_;
    Descriptor lock_;
    int descriptor_ = -1;
};

void replace_file(const std::filesystem::path& target, std::string_view bytes);

}  // namespace didban
