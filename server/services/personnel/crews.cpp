#include "services/personnel/crews.hpp"

#include <set>

#include "codes/persian.hpp"
#include "services/dispatch/json_parts.hpp"
#include "store/repositories/personnel.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

constexpr std::size_t most_crew_members = 50;
/// The letters of the ranks, the highest first.
constexpr std::string_view rank_letters = "PIB";

std::vector<std::string> other_units_with(const std::string& number, const std::string& own,
                                          const LiveUnits& units) {
    std::vector<std::string> codes;
    for (const auto& unit : units) {
        const layers::UnitView& view = unit->view;
        if (view.status.crew && view.status.crew->find(number) != std::string::npos &&
            view.details->code != own && !view.details->retired) {
            codes.push_back(view.details->code);
        }
    }
    return codes;
}

/// Returns the named rank, unless the register's letter differs from the one that was signed on.
std::string named_rank_of(const CrewMember& member) {
    return member.person && member.person->code == member.code ? member.person->named_rank : "";
}

void write_member(JsonWriter& json, const CrewMember& member, bool names_units) {
    json.members({{"code", member.code},
                  {"rank", member.code.substr(0, 1)},
                  {"named_rank", text_or_null(named_rank_of(member))},
                  {"name", text_or_null(member.person ? member.person->name : "")},
                  {"registered", member.person.has_value()}});
    write_bilingual(json, "warnings", member.warnings(names_units));
}

struct PersonOnScene {
    CrewMember member;
    std::string unit;
};

/// A person who is signed on to two of the units is counted once.
std::vector<PersonOnScene> people_on_scene(const dispatch::Incident& incident, store::Store& store,
                                           const LiveUnits& units) {
    std::vector<PersonOnScene> people;
    std::set<std::string> numbers;
    for (const dispatch::Assignment& assignment : incident.assignments) {
        if (assignment.progress().state != "on_scene") {
            continue;
        }
        for (CrewMember& member : describe_crew(assignment.crew, assignment.code, store, units)) {
            if (numbers.insert(registry::personnel_number(member.code)).second) {
                people.push_back({std::move(member), assignment.code});
            }
        }
    }
    return people;
}

}  // namespace

std::string check_crew(const std::vector<std::string>& typed, store::Store& store,
                       const Standards& standards) {
    if (typed.size() > most_crew_members) {
        refuse("a crew has at most {} members", most_crew_members);
    }
    std::vector<std::string> codes;
    std::set<std::string> numbers;
    for (const std::string& member : typed) {
        const auto [letter, number] = registry::read_personnel_code(member, standards);
        if (!numbers.insert(number).second) {
            refuse("the number {} is in the crew twice", number);
        }
        if (!letter.empty()) {
            codes.push_back(letter + number);
        } else if (const std::optional<registry::Person> person = store.personnel().find(number)) {
            codes.push_back(person->code);
        } else {
            refuse("the number {} is not in the register of personnel, so give its rank letter too", number);
        }
    }
    return join(codes, ";");
}

std::vector<Bilingual> CrewMember::warnings(bool names_units) const {
    std::vector<Bilingual> warnings;
    if (names_units) {
        for (const std::string& unit : other_units) {
            warnings.push_back({fmt::format("جزو پرسنل {} هم هست", isolate_left_to_right(unit)),
                                "is also signed on to " + unit});
        }
    } else if (!other_units.empty()) {
        warnings.push_back({"جزو پرسنل واحد دیگری هم هست", "is also signed on to another unit"});
    }
    if (person && person->retired) {
        warnings.push_back({"در فهرست پرسنل غیرفعال است", "is retired in the register"});
    } else if (person && person->code != code) {
        warnings.push_back(
            {fmt::format("در فهرست پرسنل کدش {} است", isolate_left_to_right(persian_digits(person->code))),
             fmt::format("has the code {} in the register", person->code)});
    }
    return warnings;
}

std::vector<CrewMember> describe_crew(const std::optional<std::string>& codes, const std::string& unit,
                                      store::Store& store, const LiveUnits& units) {
    std::vector<CrewMember> crew;
    if (!codes || codes->empty()) {
        return crew;
    }
    for (const std::string_view code : split(*codes, ';')) {
        const std::string number = registry::personnel_number(code);
        crew.push_back(
            {std::string(code), store.personnel().find(number), other_units_with(number, unit, units)});
    }
    std::ranges::stable_sort(crew, {},
                             [](const CrewMember& member) { return rank_letters.find(member.code[0]); });
    return crew;
}

void write_crew(JsonWriter& json, std::string_view name, const std::vector<CrewMember>& crew,
                bool names_units) {
    write_each(json, name, crew, [&](const CrewMember& member) { write_member(json, member, names_units); });
}

std::string incident_personnel_json(const dispatch::Incident& incident, store::Store& store,
                                    const LiveUnits& units) {
    const std::vector<PersonOnScene> people = people_on_scene(incident, store, units);
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("incident", incident.id);
    write_each(json, "on_scene", rank_letters, [&](char letter) {
        std::vector<PersonOnScene> of_rank;
        std::ranges::copy_if(people, std::back_inserter(of_rank),
                             [&](const PersonOnScene& person) { return person.member.code[0] == letter; });
        json.member("rank", std::string(1, letter))
            .member("count", static_cast<std::int64_t>(of_rank.size()));
        write_each(json, "people", of_rank, [&](const PersonOnScene& person) {
            write_member(json.member("unit", person.unit), person.member, true);
        });
    });
    write_each(json, "units", incident.assignments, [&](const dispatch::Assignment& assignment) {
        json.member("code", assignment.code).member("state", std::string(assignment.progress().state));
        // Where a person is signed on now says nothing about a mission that is over.
        write_crew(
            json, "crew",
            describe_crew(assignment.crew, assignment.code, store, assignment.ended() ? LiveUnits() : units),
            true);
        write_crew(json, "crew_at_dispatch",
                   describe_crew(assignment.crew_at_dispatch, assignment.code, store, {}), true);
    });
    json.end_object();
    return text;
}

}  // namespace didban::services
