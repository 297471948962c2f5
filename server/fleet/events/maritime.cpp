#include "fleet/events/maritime.hpp"

#include "codes/persian.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

constexpr int beacon_active = 14;
constexpr int beacon_under_test = 15;
/// A beacon that was quiet for so long is a new distress.
constexpr Duration beacon_episode = std::chrono::hours(1);

std::optional<Bilingual> beacon_name(std::string_view mmsi, const Standards& standards) {
    const std::optional<Code> code = mmsi.starts_with("97") ? try_parse_code(mmsi, standards) : std::nullopt;
    return code ? std::optional(code->meaning) : std::nullopt;
}

std::string beacon_state(const decode::VesselReport& said, const std::optional<std::string>& before) {
    if (said.navigation_status == beacon_active) {
        return "active";
    }
    if (said.safety_text) {
        return ascii_lower(*said.safety_text).find("test") != std::string::npos ? "test" : "active";
    }
    return said.navigation_status == beacon_under_test ? "test" : before.value_or("active");
}

template <typename T>
void update(std::optional<T>& known, const std::optional<T>& said) {
    known = said ? said : known;
}

}  // namespace

void take_vessel(const decode::Report& report, const std::optional<Fix>& fix, const Arrival& arrival,
                 const Standards& standards, FleetRepository& repository) {
    Vessel vessel = repository.vessel(report.id).value_or(Vessel{report.id});
    const decode::VesselReport& said = *report.vessel;
    update(vessel.details.name, said.name);
    update(vessel.details.call_sign, said.call_sign);
    update(vessel.details.ship_type, said.ship_type);
    update(vessel.details.navigation_status, said.navigation_status);
    const bool was_placed = vessel.fix.has_value();
    if (fix && (!vessel.fix || fix->time >= vessel.fix->time)) {
        vessel.fix = fix;
    }
    if (const std::optional<Bilingual> name = beacon_name(report.id, standards)) {
        const auto before = arrival.received - vessel.heard <= beacon_episode ? vessel.beacon : std::nullopt;
        vessel.beacon = beacon_state(said, before);
        if (vessel.beacon == "active" && before != "active" && arrival.is_news()) {
            // A position from before this distress would send the rescue to the wrong place.
            const bool is_placed = fix || (was_placed && before);
            repository.add_event(
                {arrival.received,
                 "distress",
                 report.id,
                 "",
                 true,
                 {fmt::format("پیام اضطراری از {}: {}", isolate_left_to_right(report.id), name->fa),
                  fmt::format("Distress from {}: {}", report.id, name->en)},
                 is_placed ? std::optional(vessel.fix->position) : std::nullopt});
        }
    }
    vessel.heard = arrival.received;
    repository.save_vessel(vessel);
}

}  // namespace didban::fleet
