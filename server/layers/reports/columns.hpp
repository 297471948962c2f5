#pragma once

#include <chrono>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codes/partial_code.hpp"
#include "geo/feature.hpp"

// Several reports share these columns.
namespace didban::layers {

/// Returns the day as 1404/04/01 or as 2025-06-22.
std::string day_text(std::chrono::sys_days day, bool jalali);

/// Returns the day and the time of day in Tehran.
std::string clock_text(Time time, bool jalali);

/// Returns the level that is called province, municipality, region or zone.
std::optional<CodeKind> command_level_named(std::string_view name);

/// Returns two fields for each level: its partial code, and its name in Persian.
std::vector<Field> command_fields(std::span<const CodeKind> levels);

/// Returns the texts of those fields, which are empty where the code is under no such command. A code that
/// names no command at all, such as the staff vehicle 1031, counts under the commands of `other_code`.
std::vector<std::string> command_texts(std::span<const CodeKind> levels, std::string_view code,
                                       std::string_view other_code, const Standards& standards);

}  // namespace didban::layers
