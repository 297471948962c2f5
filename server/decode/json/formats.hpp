#pragma once

#include <algorithm>
#include <string_view>

#include "decode/json/json.hpp"
#include "decode/limits.hpp"
#include "decode/mapping/mapping.hpp"
#include "decode/measures.hpp"
#include "decode/report.hpp"

namespace didban::decode {

// Each reads one JSON object of its format, adds what it says to `out`, and throws InputError.
void read_position(std::string_view id, Json message, Decoded& out);
void read_status(std::string_view id, Json message, Decoded& out);
void read_owntracks(std::string_view id, std::string_view user, Json message, Decoded& out);
void read_teltonika(std::string_view id, Json message, Decoded& out);
void read_traccar(std::string_view id, Json message, Decoded& out);
void read_gpsd(std::string_view id, Json message, Decoded& out);
void read_mapped(const Mapping& mapping, std::string_view id, Json record, Decoded& out);

/// Returns false if the mapping's only_if or skip_if says to ignore the record.
bool is_wanted(const Mapping& mapping, Json record);

/// Sets the position from a value that should be the text "lat,lon". Throws InputError that mentions `name`.
inline void set_position(Report& report, Json lat_lon, std::string_view name) {
    if (!lat_lon.text()) {
        refuse("{} must be the text \"lat,lon\"", name);
    }
    set_position(report, *lat_lon.text(), name);
}

/// Reads a value that a fix can do without. What is not a number becomes a problem that mentions `name`, and
/// the fix is kept.
std::optional<double> optional_number(Json value, std::string_view name, Decoded& out);

/// Adds the alarms that a JSON value names: text, a list of texts, or true.
void add_alarms(Report& report, Json names);

/// Reads a status message that is not JSON, but the code alone.
void read_bare_status(std::string_view id, std::string_view payload, Decoded& out);

/// Calls `read` for the message, or for each item if it is an array. A bad item becomes a problem, and the
/// others are still read.
template <typename Read>
void for_each_object(Json message, Decoded& out, Read read) {
    const auto read_object = [&](Json item) {
        if (!item.is_object()) {
            refuse("expected a JSON object");
        }
        read(item);
    };
    if (!message.is_array()) {
        read_object(message);
        return;
    }
    std::size_t number = 0;
    message.for_each([&](std::string_view, Json item) {
        ++number;
        const std::size_t first_problem = out.problems.size();
        try {
            read_object(item);
        } catch (const InputError& error) {
            add_problem(out, error.what());
        }
        for (std::size_t index = first_problem; index < std::min(out.problems.size(), max_problems);
             ++index) {
            out.problems[index].insert(0, fmt::format("item {}: ", number));
        }
    });
}

}  // namespace didban::decode
