#pragma once

#include "dispatch/protocol.hpp"
#include "geo/position.hpp"

namespace didban::dispatch {

/// What a dispatcher knows of an incident, as it is stored.
struct Call {
    static constexpr std::size_t most_stages = 6;

    std::string scenario;
    Position position;
    /// `facts` is text for parse_facts(). `extra` is text for parse_needs(), and lists the units that are
    /// wanted on top of the scenario's.
    std::string facts;
    std::string extra;
    /// The metro stations at which units gather, numbered from 1.
    Line stages;

    /// Returns the place of a stage. Stage 0, and any stage that the call no longer has, give the scene.
    Position place_of(int stage) const {
        return stage > 0 && stage <= std::ssize(stages) ? stages[stage - 1] : position;
    }
    bool operator==(const Call&) const = default;
};

/// Throws InputError for 0,0, and for a place in Iran with its latitude and longitude swapped.
Position incident_place(double lat, double lon);

/// Reads LAT,LON pairs that are separated by ';'. Throws InputError.
Line parse_stages(std::string_view text);
std::string stages_text(const Line& stages);

}  // namespace didban::dispatch
