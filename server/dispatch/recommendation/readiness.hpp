#pragma once

#include "dispatch/recommendation/advice.hpp"

namespace didban::dispatch {

/// What a dispatcher should know before sending a unit that was chosen by hand. Nothing here stops a
/// dispatch.
struct Readiness {
    struct Warning {
        /// unknown_unit, on_incident, has_patient, out_of_service, busy, stale or no_position.
        std::string reason;
        Bilingual text;
    };

    std::string typed;
    /// The code is empty if there is no such unit.
    std::string code;
    std::string name;
    std::string status;
    /// The incident that the unit is on, or 0.
    std::int64_t incident = 0;
    std::vector<Warning> warnings;
};

/// Checks each typed code or device. A unit that is on `incident` already gets no warning.
std::vector<Readiness> check_readiness(const AdviceContext& context, const std::vector<UnitState>& units,
                                       const std::vector<std::string>& typed_codes, std::int64_t incident);

}  // namespace didban::dispatch
