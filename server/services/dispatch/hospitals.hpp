#pragma once

#include "dispatch/incidents/incident.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

class Pipeline;

struct HospitalChoice {
    dispatch::Hospital hospital;
    /// The reasons to think again. The dispatcher may still choose it.
    std::vector<Bilingual> warnings;
};

/// Finds a hospital that a patient can be sent to. Throws NotFound, and Conflict for one that is retired.
HospitalChoice find_hospital(const Workspace& workspace, const std::string& code, Time now);

/// Marks a hospital as full until a time within the next week, or lifts the mark if there is no time. Returns
/// the hospital's code, name and `full_until`.
Properties mark_hospital_full(const Workspace& workspace, Pipeline& pipeline, const std::string& code,
                              std::optional<Time> until, const registry::Stamp& stamp);

}  // namespace didban::services
