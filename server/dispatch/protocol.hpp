#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "codes/code.hpp"

namespace didban::dispatch {

/// Where, and from which side, a unit must arrive.
enum class Approach { scene, same_carriageway, opposite_carriageway, adjacent_stations, end_stations };

/// One part of a scenario's resources, such as "1 aerial [over 54 m]".
struct Need {
    std::string role;
    int count = 1;
    Approach approach = Approach::scene;
    /// The approach is a wish rather than a rule.
    bool if_possible = false;
    /// If this is not empty, the unit is needed only when this fact holds.
    std::string if_fact;
    std::optional<double> reach_over_m;
    bool with_tank = false;
    /// The building's height. A ladder that is known to be shorter is sent only if no other is free.
    std::optional<double> wanted_reach_m;

    bool is_staged() const {
        return approach == Approach::adjacent_stations || approach == Approach::end_stations;
    }
};

/// Reads needs that are separated by ';'. Throws InputError.
std::vector<Need> parse_needs(std::string_view text);

/// Returns the canonical name of a role. Throws InputError for an unknown role.
std::string role_named(std::string_view typed);

bool is_medical(std::string_view role);

/// What the caller has said.
struct Facts {
    std::set<std::string, std::less<>> holding;
    std::optional<double> floors;
    std::optional<double> height_m;

    /// In every scenario, a building of more than three floors or 15 m needs a rescue cushion.
    bool call_for_cushion() const;
    /// Returns the facts as text that parse_facts() can read.
    std::string text() const;
};

/// Reads text such as "trapped,floors=5". Throws InputError.
Facts parse_facts(std::string_view text);

/// This scenario exists even if the table has no row for it. It then needs only the extra units of its call.
inline constexpr std::string_view other_scenario = "other";

struct Scenario {
    std::string name;
    /// True for a scenario that is not in the national protocol.
    bool is_ours = false;
    Bilingual group;
    Bilingual situation;
    int priority = 1;
    std::vector<Need> needs;
    std::vector<Bilingual> notify;

    Bilingual title() const { return {group.fa + ": " + situation.fa, group.en + ": " + situation.en}; }

    /// Returns the needs whose conditions hold, and adds a cushion if the building calls for one. The first
    /// ladder is asked to reach the building's height.
    std::vector<Need> needs_given(const Facts& facts) const;
};

/// Reads a row of the table dispatch-protocol. Throws InputError that names the column.
Scenario read_scenario(const TableRow& row, const Standards& standards);

/// Throws InputError that suggests a name.
Scenario find_scenario(std::string_view name, const Standards& standards);

/// Returns the scenario's title, or its name if the table no longer has it.
Bilingual scenario_title(const std::string& name, const Standards& standards);

/// Returns the scenarios in order of name. Throws InputError that names the scenario at fault.
std::vector<Scenario> all_scenarios(const Standards& standards);

/// Returns the names of the few scenarios to offer first. `by_use` has those of the centre's recent calls,
/// the most frequent first.
std::vector<std::string> common_scenarios(const std::vector<std::string>& by_use,
                                          const std::vector<Scenario>& scenarios);

}  // namespace didban::dispatch
