#pragma once

#include "services/dispatch/dispatch_service.hpp"
#include "util/json_writer.hpp"

// These functions write incidents for the routes, which docs/integrator/incidents.md describes.
namespace didban::services {

/// What a reply about one incident holds besides the stored incident.
struct IncidentExtras {
    dispatch::ArrivalEstimates estimates;
    /// Only a dispatcher may see the callers and the notes.
    bool shows_call_record = false;
    /// Warnings about what the request has just done.
    std::optional<std::vector<Bilingual>> warnings;
};

/// Returns the incident with its units and its timeline.
std::string to_json(const IncidentRecord& record, const IncidentExtras& extras, const Workspace& workspace,
                    Time now);

std::string to_json(const dispatch::Queue& queue, const Workspace& workspace, Time now);

/// `near` is the place that was searched around, if there was one.
std::string to_json(const IncidentPage& page, const std::optional<Position>& near,
                    const Standards& standards);

/// Writes a member that lists the incidents without their units and timelines. Each has its distance from
/// `near`.
void write_summaries(JsonWriter& json, std::string_view name,
                     const std::vector<dispatch::Incident>& incidents, const std::optional<Position>& near,
                     const Standards& standards);

}  // namespace didban::services
