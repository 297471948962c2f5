#include "files/import/device_cells.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "registry/fields.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Returns the digits of a long number that is written in groups of three, or else an empty text.
std::string ungrouped_digits(std::string_view text) {
    constexpr std::size_t fewest_groups = 4;
    const std::vector<std::string_view> groups = split(text, ',');
    std::string digits;
    for (const std::string_view group : groups) {
        if (!all_digits(group) || group.size() > 3 || (group.size() < 3 && !digits.empty())) {
            return "";
        }
        digits += group;
    }
    return groups.size() >= fewest_groups ? digits : "";
}

/// Returns the digits of a number such as 3.56938035643809E+14, or an empty text for anything else.
std::string digits_of_exponent_form(const std::string& text) {
    const std::size_t mark = text.find_first_of("eE");
    if (mark == std::string::npos || mark == 0) {
        return "";
    }
    const bool has_point = mark > 2 && (text[1] == '.' || text[1] == ',');
    const bool has_sign = text.substr(mark + 1).starts_with('+');
    std::string digits = has_point ? text[0] + text.substr(2, mark - 2) : text.substr(0, mark);
    const std::optional<std::int64_t> exponent = whole_number(text.substr(mark + (has_sign ? 2 : 1)));
    // With neither a point nor a sign, it may be a hexadecimal name.
    if (!all_digits(digits) || !exponent || (!has_point && !has_sign)) {
        return "";
    }
    if (std::ssize(digits) != *exponent + 1) {
        refuse("the device {} has lost its digits; format that column as text and type it again",
               printable(text));
    }
    return digits;
}

}  // namespace

std::string without_zero_fraction(std::string_view text) {
    std::string plain = normalize(text);
    const std::size_t last = plain.find_last_not_of('0');
    if (last != std::string::npos && last + 1 < plain.size() && (plain[last] == '.' || plain[last] == ',') &&
        all_digits(plain.substr(0, last))) {
        plain.resize(last);
    }
    return plain;
}

std::string read_device(std::string_view text) {
    // Only a text that starts with a digit can have been a number. Any other is kept as it was typed.
    std::string plain = without_zero_fraction(text);
    if (!all_digits(plain.substr(0, 1))) {
        return std::string(text);
    }
    for (const std::string& digits : {ungrouped_digits(plain), digits_of_exponent_form(plain)}) {
        if (!digits.empty()) {
            return digits;
        }
    }
    return plain;
}

std::vector<std::string> read_devices(std::string_view text) {
    if (text.empty()) {
        return {};
    }
    // A comma may be part of one number, or may separate two devices.
    std::vector<std::string> devices = registry::split_list(text);
    if (const std::string one = read_device(text); all_digits(one)) {
        return {one};
    }
    std::ranges::transform(devices, devices.begin(), read_device);
    return devices;
}

}  // namespace didban::files
