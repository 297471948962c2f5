#pragma once

#include <deque>

#include "dispatch/recommendation/recommendation.hpp"
#include "support/support.hpp"
#include "util/text.hpp"

namespace didban::test {

using namespace dispatch;
using namespace fleet;
using namespace routing;

/// Units around a fire at 35.7, 51.4, with no store.
struct Town {
    /// It stands so many hundredths of a degree north of the fire.
    Capability& add(const std::string& code, const std::string& roles, double north) {
        const std::vector<std::string_view> names = split(roles, ';');
        Capability& capability = capabilities.emplace_back(
            Capability{.code = code, .roles = {names.begin(), names.end()}, .water_l = 1000});
        units.push_back({.capability = &capability,
                         .is_free = true,
                         .position_source = Responder::trusted,
                         .position = at(35.7 + north / 100, 51.4)});
        return capability;
    }

    Recommendation ask(const std::string& scenario, const std::string& facts = "",
                       const std::string& extra = "", const Line& stages = {}) const {
        return recommend({scenario, place, facts, extra, stages}, units, roads, standards, rules);
    }

    Position place = at(35.7, 51.4);
    std::deque<Capability> capabilities;
    std::vector<Responder> units;
    const RoadGraph* roads = nullptr;
    Standards standards = Standards();
    DispatchRules rules;
};

/// Such as "fire:A rescue:B !1 aerial".
inline std::string summary(const Recommendation& recommendation) {
    std::vector<std::string> parts;
    parts.reserve(recommendation.picks.size() + recommendation.shortfalls.size());
    for (const Pick& pick : recommendation.picks) {
        parts.push_back(pick.need.role + ":" + pick.code);
    }
    for (const Shortfall& shortfall : recommendation.shortfalls) {
        parts.push_back(fmt::format("!{} {}", shortfall.count, shortfall.role));
    }
    return join(parts, " ");
}

}  // namespace didban::test
