#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geo/position.hpp"
#include "util/time.hpp"

namespace didban::dispatch {

/// Selects incidents. A member that is empty selects all of them.
struct IncidentFilter {
    enum class State { all, open, closed };

    State state = State::all;
    /// When the call came.
    std::optional<Period> period;
    /// Didban's number of the incident, or the number that it had in an imported file.
    std::string number;
    /// The canonical code of a unit that was sent.
    std::string unit;
    std::string scenario;
    std::string outcome;
    std::optional<Position> near;
    double radius_m = 100;
    /// Results of search_key(). Each must occur in the number, address, title or public note.
    std::vector<std::string> words;
    /// If this is true, a word may also occur in the notes, or in a caller's name or phone.
    bool searches_call_record = false;
    /// The id of the last incident of the page before, or 0.
    std::int64_t after = 0;
    std::size_t limit = 50;
};

}  // namespace didban::dispatch
