#pragma once

#include <span>
#include <string_view>

namespace didban {

/// A file of data/ or a migration, compiled in so that the program runs without its checkout.
struct EmbeddedFile {
    std::string_view path;
    std::string_view text;
};

/// Returns all embedded files, sorted by their paths, such as "data/standards/provinces.csv".
std::span<const EmbeddedFile> embedded_files();

std::string_view embedded_file(std::string_view path);

}  // namespace didban
