#pragma once

#include <string>
#include <string_view>
#include <vector>

// A spreadsheet takes an IMEI for a number, and writes it as one. These functions undo that.
namespace didban::files {

/// Returns the text in plain digits, and a whole number such as 12.0 as 12.
std::string without_zero_fraction(std::string_view text);

/// Returns the identifier of a device or a unit. Throws InputError if it was rounded, as 3.56938E+14 is.
std::string read_device(std::string_view text);

/// Does the same for a list of identifiers.
std::vector<std::string> read_devices(std::string_view text);

}  // namespace didban::files
