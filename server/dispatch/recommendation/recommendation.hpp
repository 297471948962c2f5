#pragma once

#include <span>

#include "dispatch/call.hpp"
#include "dispatch/recommendation/responder.hpp"
#include "routing/journeys.hpp"

namespace didban::dispatch {

/// A unit that could go.
struct Offer {
    std::string code;
    std::string name;
    /// There is no journey when the unit's position is not known.
    std::optional<routing::Journey> journey;
    std::vector<Bilingual> warnings;
    std::string status;
    bool is_status_inferred = false;
    /// The age of the unit's last trusted position, if it has one.
    std::optional<double> age_s;
};

struct Pick : Offer {
    Need need;
    int stage = 0;
    /// The role with its conditions, in words.
    Bilingual title;
    Bilingual reason;
    bool is_sent = false;
    std::vector<Offer> runners_up;
};

struct Shortfall {
    std::string role;
    int count = 0;
    Bilingual title;
    Bilingual reason;
};

struct Recommendation {
    Scenario scenario;
    /// The picks are in the protocol's order. A vehicle that also carries the cushion is listed twice.
    std::vector<Pick> picks;
    std::vector<Shortfall> shortfalls;
    std::vector<Bilingual> notes;
    /// `is_medical` is true if any needed role is medical, and `is_fire` if any needed role is not.
    bool is_medical = false;
    bool is_fire = false;
};

/// Meets as much of the need as the units can, in the least total time to arrive. Units that were already
/// sent count first. `roads` may be null. Throws InputError for a call that cannot be read.
Recommendation recommend(const Call& call, std::span<const Responder> units, const routing::RoadGraph* roads,
                         const Standards& standards, const fleet::DispatchRules& rules);

}  // namespace didban::dispatch
