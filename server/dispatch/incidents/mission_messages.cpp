#include "dispatch/incidents/mission_messages.hpp"

#include <map>

#include "decode/json/json.hpp"
#include "util/json_writer.hpp"

namespace didban::dispatch {
namespace {

/// New spellings come in bursts after a restart, so they are followed up no more often than this.
constexpr Duration spelling_check_interval = std::chrono::seconds(2);

/// Which unit's part in which incident a message describes.
using MissionKey = std::pair<std::int64_t, std::string>;

}  // namespace

void MissionMessages::send(const Incident& incident, const Assignment& assignment, std::string_view state,
                           Time now) {
    const std::string payload = payload_of(incident, assignment, state, now);
    for (const std::string& topic : topics_of(assignment.unit, now)) {
        incidents_.post(topic, payload);
    }
}

void MissionMessages::follow_trackers(Time now) {
    const std::size_t spellings = fleet_.directory().spellings_seen();
    if (now < next_rebinding_ && (spellings == spellings_seen_ || now - checked_ < spelling_check_interval)) {
        return;
    }
    checked_ = now;
    spellings_seen_ = spellings;
    next_rebinding_ = fleet_.directory().next_rebinding(now);

    std::map<std::string, MissionKey> posted;
    decode::JsonParser parser;
    for (const auto& [topic, payload] : incidents_.posted_missions()) {
        const decode::Json message = parser.parse(payload);
        posted[topic] = {static_cast<std::int64_t>(message["incident"].try_number().value_or(0)),
                         message["code"].label().value_or("")};
    }
    for (const Assignment& assignment : incidents_.assignments_since(latest_time)) {
        for (const std::string& topic : topics_of(assignment.unit, now)) {
            const auto known = posted.extract(topic);
            if (known.empty() || known.mapped() != MissionKey(assignment.incident, assignment.code)) {
                incidents_.post(topic, payload_of(incidents_.find(assignment.incident).value(), assignment,
                                                  "dispatched", now));
            }
        }
    }
    // The topics that are left belong to no unit that is on a mission.
    for (const auto& [topic, key] : posted) {
        if (const std::optional<Incident> incident = incidents_.find(key.first)) {
            const auto assignment = std::ranges::find(incident->assignments, key.second, &Assignment::code);
            if (assignment != incident->assignments.end()) {
                incidents_.post(topic, payload_of(*incident, *assignment, "cancelled", now));
            }
        }
    }
}

std::vector<std::string> MissionMessages::topics_of(fleet::UnitId unit, Time now) {
    std::vector<std::string> topics;
    for (const std::string& name : fleet_.names_of(fleet_.unit(unit), now)) {
        if (name.find_first_of("/+#") == std::string::npos) {
            topics.push_back("avl/" + name + "/mission");
        }
    }
    return topics;
}

std::string MissionMessages::payload_of(const Incident& incident, const Assignment& assignment,
                                        std::string_view state, Time now) const {
    const Bilingual title = scenario_title(incident.call.scenario, standards_);
    return to_json({{"incident", incident.id},
                    {"state", std::string(state)},
                    {"time", now},
                    {"code", assignment.code},
                    {"role", text_or_null(assignment.role)},
                    {"lat", assignment.destination.lat.degrees()},
                    {"lon", assignment.destination.lon.degrees()},
                    {"priority", std::int64_t{incident.priority}},
                    {"scenario", incident.call.scenario},
                    {"title_fa", title.fa},
                    {"title_en", title.en},
                    {"facts", text_or_null(incident.call.facts)},
                    {"address", text_or_null(incident.address)},
                    {"note", text_or_null(incident.note)}});
}

}  // namespace didban::dispatch
