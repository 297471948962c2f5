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

/// A tracker has little memory, so a mission carries only the latest notes.
constexpr std::size_t most_note_bytes = 8000;

void write_call_record(JsonWriter& json, const CallRecord& record) {
    const Caller caller = record.first_caller();
    json.member("caller_name", text_or_null(caller.name)).member("caller_phone", text_or_null(caller.phone));
    std::vector<std::string> notes;
    std::size_t bytes = 0;
    for (auto note = record.notes.rbegin(); note != record.notes.rend(); ++note) {
        std::string text =
            to_json({{"text", note->text}, {"actor", text_or_null(note->actor)}, {"time", note->time}});
        bytes += text.size();
        if (bytes > most_note_bytes && !notes.empty()) {
            break;
        }
        notes.insert(notes.begin(), std::move(text));
    }
    json.key("notes").begin_array();
    for (const std::string& note : notes) {
        json.encoded(note);
    }
    json.end_array();
}

}  // namespace

void write_hospital(JsonWriter& json, const std::optional<Hospital>& hospital) {
    json.key("hospital");
    if (hospital) {
        json.object({{"code", hospital->code},
                     {"name", text_or_null(hospital->name)},
                     {"lat", hospital->position.lat.degrees()},
                     {"lon", hospital->position.lon.degrees()}});
    } else {
        json.value({});
    }
}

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
    std::string payload;
    JsonWriter json(payload);
    json.begin_object().members({{"incident", incident.id},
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
    write_hospital(json, assignment.hospital);
    // The broker keeps the last message for ever, so the one that ends a mission holds nothing private.
    const bool is_under_way = state == "dispatched" || state == "changed";
    write_call_record(json, is_under_way ? incidents_.call_record(incident.id) : CallRecord());
    json.end_object();
    return payload;
}

}  // namespace didban::dispatch
