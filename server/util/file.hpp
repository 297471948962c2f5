#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "util/socket.hpp"

namespace didban {

/// Throws InputError if the file cannot be read or is larger than `most_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes = std::size_t{1} << 30);

/// Writes all of `bytes`, or throws SystemError that mentions `name`.
void write_all(int descriptor, std::string_view bytes, std::string_view name);

/// These make what is missing, for the owner alone. Run by root, they give it to the owner of the folder
/// above, as Replacement does, so that a command under sudo cannot lock the service out.
void make_folder(const std::filesystem::path& path);
void make_private_file(const std::filesystem::path& path);

/// A hidden folder beside `target` in which to write its replacement. Readers see the old file or the whole
/// new one; without commit() the old one stays.
class Replacement {
public:
    explicit Replacement(const std::filesystem::path& target);
    ~Replacement();
    Replacement(const Replacement&) = delete;
    Replacement& operator=(const Replacement&) = delete;

    /// Where to write. Files made beside it, such as a shapefile's other parts, move with it.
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
