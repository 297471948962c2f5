#pragma once

#include <string>
#include <string_view>

#include "codes/code.hpp"
#include "fleet/status/status.hpp"

namespace didban::fleet {

struct UnitRecord;

inline constexpr std::array<std::string_view, 6> medical_roles{"ambulance", "physician", "motorcycle",
                                                               "bus",       "boat",      "aircraft"};

bool is_medical_role(std::string_view role);

/// An EMS unit may carry a patient away from a scene. A fire unit does not.
enum class Service { ems, fire };

/// A unit whose code and roles say nothing counts as EMS, so that it is not offered while it may have a
/// patient.
Service service_of(const UnitRecord& unit, const Standards& standards);

/// An entry of a mission has one of these as its `value` if the dispatcher sent a unit that was shown as out
/// of service, or took a unit off its incident.
inline constexpr std::string_view sent_anyway_value = "sent while out of service";
inline constexpr std::string_view released_value = "released";

/// Works out the state of `entry` from the entry before it, by data/status-transitions.csv.
void apply_transition(const StatusEntry& previous, StatusEntry& entry, Service service,
                      const Standards& standards);

/// Returns the status that people last gave to a unit on a mission, ignoring what GPS has added since.
std::string_view stated_status(const StatusState& state);

}  // namespace didban::fleet
