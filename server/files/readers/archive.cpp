#include "files/readers/archive.hpp"

#include <cpl_string.h>
#include <cpl_vsi.h>

#include <algorithm>
#include <memory>

#include "files/gdal.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

constexpr std::size_t most_members = 10'000;

using OpenFile = std::unique_ptr<VSILFILE, int (*)(VSILFILE*)>;

void check_unpacked_size(std::uint64_t bytes, std::uint64_t most_bytes) {
    if (bytes > most_bytes) {
        refuse("it unpacks to more than the limit of {} MiB; split it", most_bytes >> 20);
    }
}

/// Returns the number of members that the archive's last record states. GDAL takes very long to list many.
std::size_t stated_member_count(const std::filesystem::path& path) {
    constexpr std::uintmax_t longest_last_record = 66'000;
    const OpenFile file(VSIFOpenL(path.c_str(), "rb"), VSIFCloseL);
    if (!file) {
        return 0;
    }
    const std::uintmax_t size = std::filesystem::file_size(path);
    std::string end(std::min(size, longest_last_record), '\0');
    VSIFSeekL(file.get(), size - end.size(), SEEK_SET);
    end.resize(VSIFReadL(end.data(), 1, end.size(), file.get()));
    const std::size_t record = end.rfind("PK\x05\x06");
    if (record == std::string::npos || record + 12 > end.size()) {
        return 0;
    }
    return static_cast<unsigned char>(end[record + 10]) + 256U * static_cast<unsigned char>(end[record + 11]);
}

}  // namespace

Archive::Archive(const std::filesystem::path& path, std::uint64_t most_bytes)
    : root_("/vsizip/{" + std::filesystem::absolute(path).string() + "}"), most_bytes_(most_bytes) {
    start_gdal();
    const GdalErrors quiet;
    if (stated_member_count(std::filesystem::absolute(path)) > most_members) {
        refuse("it holds more than {} files", most_members);
    }
    const CPLStringList names(VSIReadDirRecursive(root_.c_str()));
    if (names.empty()) {
        refuse("it is not a zip archive, or it is empty or damaged");
    }
    std::uint64_t bytes = 0;
    for (int index = 0; index < names.size(); ++index) {
        const std::string_view name = names[index];
        if (name.starts_with('/') || std::ranges::count(split(name, '/'), "..") > 0) {
            refuse("it has a file whose name leads out of the archive: {}", printable(name));
        }
        VSIStatBufL status{};
        if (!name.ends_with('/') && VSIStatL(path_of(name).c_str(), &status) == 0) {
            check_unpacked_size(status.st_size, most_bytes);
            bytes += status.st_size;
            members_.emplace_back(name);
        }
    }
    check_unpacked_size(bytes, most_bytes);
}

bool Archive::has(std::string_view member) const {
    return std::ranges::find(members_, member) != members_.end();
}

std::string Archive::path_of(std::string_view member) const {
    return fmt::format("{}/{}", root_, member);
}

void Archive::read(std::string_view member, const TakeBytes& take) {
    const GdalErrors errors;
    const OpenFile file(has(member) ? VSIFOpenL(path_of(member).c_str(), "rb") : nullptr, VSIFCloseL);
    if (!file) {
        refuse("it is damaged or has a password: its part {} cannot be read", printable(member));
    }
    std::string piece(std::size_t{1} << 16, '\0');
    while (const std::size_t length = VSIFReadL(piece.data(), 1, piece.size(), file.get())) {
        read_bytes_ += length;
        check_unpacked_size(read_bytes_, most_bytes_);
        take({piece.data(), length});
    }
    if (errors.failed()) {
        refuse("it is damaged or has a password: its part {} cannot be read", printable(member));
    }
}

std::string read_start(const std::string& path, std::size_t most_bytes) {
    start_gdal();
    const GdalErrors quiet;
    const OpenFile file(VSIFOpenL(path.c_str(), "rb"), VSIFCloseL);
    std::string bytes(file ? most_bytes : 0, '\0');
    bytes.resize(file ? VSIFReadL(bytes.data(), 1, bytes.size(), file.get()) : 0);
    return bytes;
}

}  // namespace didban::files
