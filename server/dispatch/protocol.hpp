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
    /// Needed only when this fact holds.
    std::string if_fact;
    std::optional<double> reach_over_m;
    bool with_tank = false;

    bool is_staged() const {
        return approach == Approach::adjacent_stations || approach == Approach::end_stations;
    }
};

/// Needs separated by ';'. Throws InputError.
std::vector<Need> parse_needs(std::string_view text);

/// In its one spelling. Throws InputError.
std::string role_named(std::string_view typed);

bool is_medical(std::string_view role);

/// What the caller has said.
struct Facts {
    std::set<std::string, std::less<>> holding;
    std::optional<double> floors;
    std::optional<double> height_m;

    /// The protocol's rule over all rows: more than three floors or 15 m.
    bool call_for_cushion() const;
    /// As parse_facts() reads them.
    std::string text() const;
};

/// Such as "trapped,floors=5". Throws InputError.
Facts parse_facts(std::string_view text);

struct Scenario {
    std::string name;
    /// Not in the national protocol.
    bool is_ours = false;
    Bilingual group;
    Bilingual situation;
    int priority = 1;
    std::vector<Need> needs;
    std::vector<Bilingual> notify;

    Bilingual title() const { return {group.fa + ": " + situation.fa, group.en + ": " + situation.en}; }

    /// Those whose conditions hold, with the cushion rule.
    std::vector<Need> needs_given(const Facts& facts) const;
};

/// From a row of the table dispatch-protocol. Throws InputError that names the column.
Scenario read_scenario(const TableRow& row, const Standards& standards);

/// Throws InputError that suggests a name.
Scenario find_scenario(std::string_view name, const Standards& standards);

/// The name itself for a scenario that the table no longer has.
Bilingual scenario_title(const std::string& name, const Standards& standards);

/// In order of name. Throws InputError that names the scenario at fault.
std::vector<Scenario> all_scenarios(const Standards& standards);

}  // namespace didban::dispatch
