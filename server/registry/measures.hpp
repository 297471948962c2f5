#pragma once

#include <optional>
#include <string>
#include <string_view>

// These functions read the units of measure that data/measures.csv lists. A field is named as in the
// registry, such as flow_lpm.
namespace didban::registry {

struct Measure {
    /// The usual symbol, such as l/s.
    std::string unit;
    /// A number in this unit is multiplied by the factor to give the field's own unit.
    double factor = 1;
};

/// Returns the unit in which the field is stored, or nothing if the field is not a quantity.
std::optional<Measure> own_measure(std::string_view field);

/// Returns the unit that the text names. Returns nothing if the text holds anything else but usual remarks.
std::optional<Measure> find_measure(std::string_view text, std::string_view field);

/// Returns true if the text names a unit of any quantity.
bool is_measure(std::string_view text);

/// Returns the unit that a column's heading names, or nothing if it names none. Throws InputError if its
/// brackets hold anything but a suitable unit or a usual remark, because that may be an unknown unit.
std::optional<Measure> measure_in_heading(std::string_view heading, std::string_view field);

/// Returns the heading without a unit at its end: "flow l/s" gives "flow".
std::string without_measure(std::string_view heading, std::string_view field);

}  // namespace didban::registry
