#include "files/readers/sheets/compound_file.hpp"

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Numbers from this one on mark the end of a chain, or a sector that is not in use.
constexpr std::uint64_t first_special_sector = 0xfffffffa;
constexpr std::size_t directory_entry_bytes = 128;
constexpr std::size_t small_sector_bytes = 64;
constexpr std::size_t smallest_large_stream = 4096;

/// Equal pieces of some bytes, and the table that gives the next piece after each.
struct Sectors {
    std::string_view bytes;
    std::size_t size = 0;
    std::string next;

    std::string_view at(std::uint64_t sector) const {
        if (sector * size >= bytes.size()) {
            refuse_damaged_xls();
        }
        return bytes.substr(sector * size, size);
    }

    std::string chain(std::uint64_t first) const {
        std::string joined;
        for (std::uint64_t sector = first; sector < first_special_sector;
             sector = little_endian(next, sector * 4, 4)) {
            joined += at(sector);
            // Only a chain that runs in a circle can be longer than the file.
            if (joined.size() > bytes.size()) {
                refuse_damaged_xls();
            }
        }
        return joined;
    }
};

Sectors sectors_of(std::string_view file) {
    const std::uint64_t shift = little_endian(file, 30, 2);
    if ((shift != 9 && shift != 12) || file.size() <= std::size_t{1} << shift) {
        refuse_damaged_xls();
    }
    Sectors sectors{file.substr(std::size_t{1} << shift), std::size_t{1} << shift};
    // The header lists the first 109 sectors of the table, and a chain of further sectors lists the rest.
    std::string list(file.substr(76, 436));
    for (std::uint64_t more = little_endian(file, 68, 4);
         more < first_special_sector && list.size() < file.size();) {
        list += sectors.at(more).substr(0, sectors.size - 4);
        more = little_endian(sectors.at(more), sectors.size - 4, 4);
    }
    for (std::size_t place = 0; place + 4 <= list.size() && sectors.next.size() < file.size(); place += 4) {
        if (const std::uint64_t sector = little_endian(list, place, 4); sector < first_special_sector) {
            sectors.next += sectors.at(sector);
        }
    }
    return sectors;
}

std::string name_of_entry(std::string_view entry) {
    std::string name;
    for (std::size_t place = 0; place < 64 && entry[place] != 0; place += 2) {
        name += entry[place];
    }
    return ascii_lower(name);
}

}  // namespace

void refuse_damaged_xls() {
    refuse("it is damaged; open it in a spreadsheet program and save it as .xlsx");
}

std::uint64_t little_endian(std::string_view bytes, std::size_t start, std::size_t length) {
    if (start + length > bytes.size()) {
        refuse_damaged_xls();
    }
    std::uint64_t number = 0;
    for (std::size_t index = length; index > 0; --index) {
        number = number << 8U | static_cast<unsigned char>(bytes[start + index - 1]);
    }
    return number;
}

bool is_compound_file(std::string_view bytes) {
    return bytes.starts_with("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1");
}

std::optional<std::string> read_compound_stream(std::string_view bytes, std::string_view name) {
    const Sectors sectors = sectors_of(bytes);
    const std::string directory = sectors.chain(little_endian(bytes, 48, 4));
    for (std::size_t start = 0; start + directory_entry_bytes <= directory.size();
         start += directory_entry_bytes) {
        const std::string_view entry = std::string_view(directory).substr(start, directory_entry_bytes);
        if (name_of_entry(entry) != ascii_lower(name)) {
            continue;
        }
        const std::uint64_t first = little_endian(entry, 116, 4);
        const std::uint64_t size = little_endian(entry, 120, 4);
        if (size >= smallest_large_stream) {
            return sectors.chain(first).substr(0, size);
        }
        // Small streams are kept together inside the stream of the first entry.
        const std::string holder = sectors.chain(little_endian(directory, 116, 4));
        return Sectors{holder, small_sector_bytes, sectors.chain(little_endian(bytes, 60, 4))}
            .chain(first)
            .substr(0, size);
    }
    return std::nullopt;
}

}  // namespace didban::files
