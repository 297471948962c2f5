#include "dispatch/protocol.hpp"

#include <algorithm>
#include <cmath>

#include "codes/persian.hpp"
#include "dispatch/phrases.hpp"
#include "fleet/status/transitions.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::dispatch {
namespace {

constexpr int most_units = 60;

using Names = std::vector<std::string>;

std::string one_of(std::string_view typed, const Names& names, std::string_view what) {
    const auto found = std::ranges::find(names, search_key(typed), search_key);
    if (found == names.end()) {
        refuse("there is no {} '{}'; {}", what, printable(typed), suggest(typed, names));
    }
    return *found;
}

std::string fact_named(std::string_view typed) {
    return one_of(typed, {"trapped", "hazardous", "floors_above", "above_third_floor", "aerial_needed"},
                  "fact");
}

double measure(std::string_view typed, std::string_view what, double most) {
    const std::optional<double> number = parse_decimal(trim(typed));
    if (!number || *number < 0 || *number > most) {
        refuse("{} must be a number from 0 to {}, not '{}'", what, most, printable(typed));
    }
    return *number;
}

/// Splits the text and returns the pieces that are not blank. Persian keyboards have separators of their own.
Names pieces(std::string_view text, std::string_view separators) {
    std::string plain = ascii_lower(normalize(text));
    for (const auto& [persian, latin] : {std::pair("،", ","), {"؛", ";"}}) {
        for (std::size_t place = 0; (place = plain.find(persian, place)) != std::string::npos;) {
            plain.replace(place, 2, latin);
        }
    }
    std::ranges::replace_if(
        plain, [&](char letter) { return separators.find(letter) != std::string_view::npos; }, '\n');
    Names found;
    for (const std::string_view piece : split(plain, '\n')) {
        if (!trim(piece).empty()) {
            found.emplace_back(trim(piece));
        }
    }
    return found;
}

void apply_condition(const std::string& condition, Need& need) {
    static const std::map<std::string, Approach> approaches{
        {"same carriageway", Approach::same_carriageway},
        {"opposite carriageway", Approach::opposite_carriageway},
        {"at each adjacent station", Approach::adjacent_stations},
        {"at each end station", Approach::end_stations}};
    if (approaches.contains(condition)) {
        need.approach = approaches.at(condition);
    } else if (condition == "if possible") {
        need.if_possible = true;
    } else if (condition == "with a water tank") {
        need.with_tank = true;
    } else if (condition.starts_with("if ")) {
        need.if_fact = fact_named(condition.substr(3));
    } else if (condition.starts_with("over ") && condition.ends_with("m")) {
        need.reach_over_m = measure(condition.substr(5, condition.size() - 6), "a reach", 200);
    } else {
        refuse("there is no condition [{}]; docs/administrator/protocol.md lists them", printable(condition));
    }
}

Need parse_need(const std::string& text) {
    const std::size_t space = text.find(' ');
    const std::size_t bracket = text.find('[');
    const std::string count = text.substr(0, space);
    if (space >= bracket || !all_digits(count) || count.size() > 2 || std::stoi(count) == 0 ||
        (bracket != std::string::npos) != text.ends_with(']')) {
        refuse("'{}' is not a count and a role, such as 2 fire or 1 rescue [if trapped]", printable(text));
    }
    Need need{role_named(text.substr(space + 1, bracket - space - 1)), std::stoi(count)};
    if (bracket != std::string::npos) {
        for (const std::string& condition : pieces(text.substr(bracket), "[],")) {
            apply_condition(condition, need);
        }
    }
    return need;
}

std::vector<Bilingual> parse_agencies(std::string_view text, const Standards& standards) {
    const auto& listed = standards.table("agencies").rows;
    Names known;
    for (const auto& [name, rows] : listed) {
        known.push_back(name);
    }
    std::vector<Bilingual> agencies;
    for (const std::string& typed : pieces(text, ";,")) {
        const auto in_persian = std::ranges::find(known, search_key(typed), [&](const std::string& name) {
            return search_key(listed.at(name).front().at("name_fa"));
        });
        const std::string name = in_persian != known.end() ? *in_persian : one_of(typed, known, "agency");
        agencies.push_back({listed.at(name).front().at("name_fa"), name});
    }
    return agencies;
}

Scenario headings_of(const TableRow& row) {
    const auto either = [&](const std::string& column) {
        const std::string& persian = row.at(column + "_fa");
        return Bilingual{persian, row.at(column + "_en").empty() ? persian : row.at(column + "_en")};
    };
    return {row.at("scenario"), row.at("source") != "protocol", either("group"), either("situation")};
}

Scenario read_named(const TableRow& row, const Standards& standards) {
    try {
        return read_scenario(row, standards);
    } catch (const InputError& error) {
        refuse("the table dispatch-protocol, scenario {}: {}", printable(row.at("scenario")), error.what());
    }
}

/// The protocol's second note lets the centre send units to what the protocol does not list.
Scenario unlisted_scenario() {
    return {std::string(other_scenario), true, phrase("other_group"), phrase("other_situation")};
}

}  // namespace

std::vector<Need> parse_needs(std::string_view text) {
    std::vector<Need> needs;
    int units = 0;
    for (const std::string& piece : pieces(text, ";")) {
        units += needs.emplace_back(parse_need(piece)).count;
        if (units > most_units) {
            refuse("more than {} units are asked for", most_units);
        }
    }
    return needs;
}

std::string role_named(std::string_view typed) {
    Names roles{"fire",         "fire_team",   "rescue",       "aerial", "breathing_air", "cushion",
                "water_tanker", "foam_tender", "foam_carrier", "hazmat", "fan",           "communications"};
    roles.insert(roles.end(), fleet::medical_roles.begin(), fleet::medical_roles.end());
    return one_of(typed, roles, "role");
}

bool is_medical(std::string_view role) {
    return fleet::is_medical_role(role);
}

bool Facts::call_for_cushion() const {
    return floors > 3 || height_m > 15 || holding.contains("above_third_floor");
}

std::string Facts::text() const {
    Names parts(holding.begin(), holding.end());
    for (const auto& [name, number] : {std::pair("floors", floors), {"height", height_m}}) {
        if (number) {
            parts.push_back(fmt::format("{}={}", name, *number));
        }
    }
    return join(parts, ",");
}

Facts parse_facts(std::string_view text) {
    Facts facts;
    for (const std::string& piece : pieces(text, ",;")) {
        const std::size_t sign = piece.find_first_of("=:");
        if (sign == std::string::npos) {
            facts.holding.insert(fact_named(piece));
        } else if (one_of(piece.substr(0, sign), {"floors", "height", "height_m"}, "measure") == "floors") {
            facts.floors = measure(piece.substr(sign + 1), "floors", 300);
        } else {
            facts.height_m = measure(piece.substr(sign + 1), "the height in metres", 1000);
        }
    }
    return facts;
}

std::vector<Need> Scenario::needs_given(const Facts& facts) const {
    std::vector<Need> given = needs;
    std::erase_if(given, [&](const Need& need) {
        return !need.if_fact.empty() && !facts.holding.contains(need.if_fact);
    });
    const bool is_fire = !std::ranges::all_of(needs, is_medical, &Need::role);
    if (is_fire && facts.call_for_cushion() && std::ranges::count(given, "cushion", &Need::role) == 0) {
        given.push_back({"cushion"});
    }
    if (const auto ladder = std::ranges::find(given, "aerial", &Need::role); ladder != given.end()) {
        ladder->wanted_reach_m = facts.height_m;
    }
    return given;
}

Scenario read_scenario(const TableRow& row, const Standards& standards) {
    Scenario scenario = headings_of(row);
    const char* column = "priority";
    try {
        const double priority = parse_decimal(row.at(column)).value_or(0);
        if (priority < 1 || priority > 5 || priority != std::floor(priority)) {
            refuse("'{}' is not a whole number from 1 to 5", printable(row.at(column)));
        }
        scenario.priority = static_cast<int>(priority);
        scenario.needs = parse_needs(row.at(column = "resources"));
        if (scenario.needs_given({}).empty()) {
            refuse("a scenario needs at least one unit whatever the facts");
        }
        scenario.notify = parse_agencies(row.at(column = "notify"), standards);
    } catch (const InputError& error) {
        refuse("{}: {}", column, error.what());
    }
    return scenario;
}

Scenario find_scenario(std::string_view name, const Standards& standards) {
    const TableRow* row = standards.row("dispatch-protocol", name);
    if (row == nullptr) {
        Names names;
        for (const auto& [known, rows] : standards.table("dispatch-protocol").rows) {
            names.push_back(known);
        }
        names.emplace_back(other_scenario);
        row = standards.row("dispatch-protocol", one_of(name, names, "scenario"));
    }
    if (row == nullptr) {
        return unlisted_scenario();
    }
    return read_named(*row, standards);
}

Bilingual scenario_title(const std::string& name, const Standards& standards) {
    const TableRow* row = standards.row("dispatch-protocol", name);
    if (row != nullptr) {
        return headings_of(*row).title();
    }
    if (name == other_scenario) {
        return unlisted_scenario().title();
    }
    return {name, name};
}

std::vector<Scenario> all_scenarios(const Standards& standards) {
    std::vector<Scenario> scenarios;
    for (const auto& [name, rows] : standards.table("dispatch-protocol").rows) {
        scenarios.push_back(read_named(rows.front(), standards));
    }
    if (standards.row("dispatch-protocol", other_scenario) == nullptr) {
        scenarios.insert(std::ranges::upper_bound(
                             scenarios, other_scenario, {},
                             [](const Scenario& scenario) { return std::string_view(scenario.name); }),
                         unlisted_scenario());
    }
    return scenarios;
}

std::vector<std::string> common_scenarios(const std::vector<std::string>& by_use,
                                          const std::vector<Scenario>& scenarios) {
    constexpr std::size_t most_common = 8;
    Names candidates = by_use;
    // A new centre has no calls yet, so these fill the list.
    candidates.insert(candidates.end(), {"medical-ambulance", "residential-low", "residential-mid", "vehicle",
                                         "shop-small", "bin", "open-small", "alarm-automatic"});
    Names common;
    for (const std::string& name : candidates) {
        if (common.size() < most_common && std::ranges::count(scenarios, name, &Scenario::name) > 0 &&
            std::ranges::count(common, name) == 0) {
            common.push_back(name);
        }
    }
    return common;
}

}  // namespace didban::dispatch
