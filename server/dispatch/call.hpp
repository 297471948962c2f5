#pragma once

#include "dispatch/protocol.hpp"
#include "geo/position.hpp"

namespace didban::dispatch {

/// What a dispatcher knows of an incident, as it is stored.
struct Call {
    static constexpr std::size_t most_stages = 6;

    std::string scenario;
    Position position;
    /// As parse_facts() and parse_needs() read them. `extra` is asked for beyond the scenario.
    std::string facts;
    std::string extra;
    /// The metro stations at which units gather, numbered from 1.
    Line stages;

    /// Stage 0 is the scene, and so is one that the call no longer has.
    Position place_of(int stage) const {
        return stage > 0 && stage <= std::ssize(stages) ? stages[stage - 1] : position;
    }
    bool operator==(const Call&) const = default;
};

/// Throws InputError for 0,0, and for a place in Iran with its latitude and longitude swapped.
Position incident_place(double lat, double lon);

/// LAT,LON pairs separated by ';'. Throws InputError.
Line parse_stages(std::string_view text);
std::string stages_text(const Line& stages);

}  // namespace didban::dispatch
