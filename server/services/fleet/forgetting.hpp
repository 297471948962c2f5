#pragma once

#include "services/workspace/workspace.hpp"

namespace didban::services {

// A forgotten identifier leaves the maps and the lists, and no longer counts towards the limit on
// unregistered identifiers. Its history stays, and it is tracked again if it sends again.

inline constexpr double most_silent_days = 36'500;

/// Forgets one identifier. Throws NotFound if it is not tracked, and
/// Conflict if it is registered or on an incident.
void forget_identifier(const Workspace& workspace, const std::string& id, Time now);

/// Forgets the unregistered identifiers that have been silent for at least that long, and returns their
/// number. Valid codes are kept unless `codes_too`.
std::size_t forget_silent_identifiers(const Workspace& workspace, double silent_days, bool codes_too,
                                      Time now);

/// Forgets the identifiers that have been silent for longer than the settings allow, and returns their
/// number. A valid code may be a real vehicle under repair, and an imported track was never heard at all, so
/// these two are forgotten only when their limit is reached.
std::size_t expire_identifiers(const Workspace& workspace, store::Store& store, Time now);

}  // namespace didban::services
