#pragma once

#include <string_view>

#include "decode/json/json.hpp"
#include "decode/mapping/mapping.hpp"
#include "decode/measures.hpp"
#include "decode/report.hpp"

namespace didban::decode {

// Each reads one JSON object of its format, adds what it says to `out`, and throws InputError.
void read_position(std::string_view id, Json message, Decoded& out);
void read_status(std::string_view id, Json message, Decoded& out);
void read_owntracks(std::string_view id, Json message, Decoded& out);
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
        try {
            read_object(item);
        } catch (const InputError& error) {
            add_problem(out, fmt::format("item {}: {}", number, error.what()));
        }
    });
}

}  // namespace didban::decode
