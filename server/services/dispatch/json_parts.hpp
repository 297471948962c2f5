#pragma once

#include "codes/code.hpp"
#include "geo/position.hpp"
#include "util/json_writer.hpp"

// Pieces that several replies of the dispatch routes have in common.
namespace didban::services {

/// Writes the English text as `name`, and the Persian text as `name`_fa.
inline void write_bilingual(JsonWriter& json, const std::string& name, const Bilingual& text) {
    json.member(name, text.en).member(name + "_fa", text.fa);
}

inline void write_bilingual(JsonWriter& json, const std::string& name, const std::vector<Bilingual>& texts) {
    for (const auto& [ending, language] : {std::pair("", &Bilingual::en), {"_fa", &Bilingual::fa}}) {
        json.key(name + ending).begin_array();
        for (const Bilingual& text : texts) {
            json.text(text.*language);
        }
        json.end_array();
    }
}

/// Writes an array with an object for each item.
template <typename Items, typename Write>
void write_each(JsonWriter& json, std::string_view name, const Items& items, Write write) {
    json.key(name).begin_array();
    for (const auto& item : items) {
        json.begin_object();
        write(item);
        json.end_object();
    }
    json.end_array();
}

inline Properties place_of(Position position) {
    return {{"lat", position.lat.degrees()}, {"lon", position.lon.degrees()}};
}

}  // namespace didban::services
