#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// A compound file is the container of Microsoft Office's old formats, as [MS-CFB] describes it.
namespace didban::files {

bool is_compound_file(std::string_view bytes);

/// Returns the stream with this name, or nothing if there is none. Throws InputError if the file is damaged.
std::optional<std::string> read_compound_stream(std::string_view bytes, std::string_view name);

/// Reads a number whose lowest byte comes first. Throws InputError if it is not within the bytes.
std::uint64_t little_endian(std::string_view bytes, std::size_t start, std::size_t length);

/// Throws the InputError for a damaged file of this kind.
[[noreturn]] void refuse_damaged_xls();

}  // namespace didban::files
