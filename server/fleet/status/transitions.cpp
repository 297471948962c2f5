#include "fleet/status/transitions.hpp"

#include <algorithm>
#include <vector>

#include "fleet/fleet_repository.hpp"
#include "fleet/status/radio.hpp"
#include "fleet/status/repeats.hpp"
#include "registry/binding.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/text.hpp"

namespace didban::fleet {
namespace {

/// For this long after a run, a word that it is over may still be on its way, from the crew or a dispatcher.
constexpr Duration run_end_window = std::chrono::minutes(5);

/// The names of the values of MissionPhase, in their order.
constexpr std::array<std::string_view, 4> phase_names{"none", "returning", "open", "seen"};

/// One row of the table. Each condition lists the words that fit it, and an empty one fits everything.
struct Transition {
    using Condition = std::vector<std::string>;

    Condition signal;
    Condition by;
    Condition service;
    Condition mission;
    Condition previous;
    std::string new_status;
    std::string new_mission;
};

Transition::Condition read_condition(std::string_view cell) {
    Transition::Condition words;
    for (const std::string_view word : split(cell, ' ')) {
        if (!word.empty()) {
            words.emplace_back(word);
        }
    }
    return words;
}

std::vector<Transition> read_transitions() {
    std::vector<Transition> table;
    CsvReader reader(embedded_file("data/status-transitions.csv"));
    std::vector<std::string> cells;
    for (reader.next(cells); reader.next(cells);) {
        table.push_back({read_condition(cells.at(0)), read_condition(cells.at(1)),
                         read_condition(cells.at(2)), read_condition(cells.at(3)),
                         read_condition(cells.at(4)), cells.at(5), cells.at(6)});
    }
    return table;
}

bool fits_condition(const Transition::Condition& condition, std::initializer_list<std::string_view> facts) {
    return condition.empty() || std::ranges::find_first_of(condition, facts) != condition.end();
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

std::string signal_of_entry(const StatusEntry& entry, const StatusState& previous,
                            const Standards& standards) {
    if (entry.source == StatusSource::gps) {
        return entry.value;
    }
    if (entry.source != StatusSource::mission) {
        return signal_of(entry.said, stated_status(previous), standards);
    }
    if (entry.value == released_value) {
        return "release";
    }
    return entry.value == sent_anyway_value ? "dispatch_anyway" : "dispatch";
}

/// Returns the word for the table's column `by`. A radio code is the crew's word even if a dispatcher logs
/// it.
std::string_view speaker_of(const StatusEntry& entry, const std::string& signal, Repeat repeat) {
    if (entry.source == StatusSource::dispatcher && entry.said == signal) {
        return "dispatcher";
    }
    if (repeat == Repeat::recent) {
        return "repeat";
    }
    if (repeat == Repeat::old) {
        return "old_repeat";
    }
    return "";
}

bool is_on_run(const StatusState& state) {
    return state.is_on_mission() ||
           is_one_of(state.status, {"en_route", "on_scene", "transporting", "at_hospital"});
}

/// Returns the first row that fits, or null if the signal changes nothing.
const Transition* find_transition(std::string_view signal, std::string_view speaker, Service service,
                                  const StatusState& previous, bool has_run_just_ended) {
    static const std::vector<Transition> table = read_transitions();
    const std::string_view stated = stated_status(previous);
    const bool is_sent_anyway = stated == "dispatched" && previous.before_mission == "out_of_service";
    std::string_view sent_again;
    if (stated == "dispatched" && has_run_just_ended) {
        sent_again = "sent_again";
    }
    for (const Transition& row : table) {
        if (fits_condition(row.signal, {signal}) && fits_condition(row.by, {speaker}) &&
            fits_condition(row.service, {service == Service::fire ? "fire" : "ems"}) &&
            fits_condition(row.mission, {phase_names.at(static_cast<std::size_t>(previous.mission))}) &&
            fits_condition(row.previous, {stated, previous.is_inferred ? "inferred" : "",
                                          previous.has_no_patient ? "no_patient" : "",
                                          is_sent_anyway ? "sent_anyway" : "", sent_again})) {
            return &row;
        }
    }
    return nullptr;
}

void apply_row(const Transition& row, const std::string& signal, StatusState& state) {
    constexpr std::string_view inferred = "inferred ";
    if (row.new_status != "same") {
        state.is_inferred = row.new_status.starts_with(inferred);
        if (row.new_status == "as_said") {
            state.status = signal;
        } else if (row.new_status == "as_before") {
            state.status = state.before_mission.empty() ? unknown_status : state.before_mission;
        } else {
            state.status = row.new_status.substr(state.is_inferred ? inferred.size() : 0);
        }
    }
    if (row.new_mission != "same") {
        state.mission =
            static_cast<MissionPhase>(std::ranges::find(phase_names, row.new_mission) - phase_names.begin());
    }
    if (state.mission == MissionPhase::returning && state.status != "available") {
        state.mission = MissionPhase::none;
    }
}

/// Updates the facts that later rows of the table ask about.
void remember_facts(const std::string& signal, Repeat repeat, const StatusState& previous,
                    StatusEntry& entry) {
    const bool is_dispatch = signal == "dispatch" || signal == "dispatch_anyway";
    if (repeat != Repeat::recent && (signal == "no_patient" || signal == "handed_over")) {
        entry.has_no_patient = true;
    }
    if (is_dispatch || signal == "dispatched" ||
        !is_one_of(stated_status(entry), {"dispatched", "en_route", "on_scene", "at_hospital"})) {
        entry.has_no_patient = false;
    }

    if (!entry.is_on_mission()) {
        entry.before_mission.clear();
    } else if (is_dispatch && !previous.is_on_mission()) {
        entry.before_mission = previous.is_inferred ? unknown_status : previous.status;
    } else if (repeat == Repeat::no && (signal == "at_base" || signal == "available")) {
        entry.before_mission = signal;
    }

    const bool ends_run = is_on_run(previous) && (is_dispatch || !is_on_run(entry));
    if (ends_run || (signal == "finished" && !is_on_run(entry))) {
        entry.recent.run_ended = entry.time;
    }
}

}  // namespace

bool is_medical_role(std::string_view role) {
    return std::ranges::find(medical_roles, role) != medical_roles.end();
}

Service service_of(const UnitRecord& unit, const Standards& standards) {
    const std::optional<Code> code = registry::identify(unit.code, standards).code;
    if ((code && code->kind == CodeKind::ems_unit) ||
        std::ranges::any_of(split(unit.roles, ';'), is_medical_role)) {
        return Service::ems;
    }
    return !unit.roles.empty() || (code && code->kind == CodeKind::fire_vehicle) ? Service::fire
                                                                                 : Service::ems;
}

void apply_transition(const StatusEntry& previous, StatusEntry& entry, Service service,
                      const Standards& standards) {
    static_cast<StatusState&>(entry) = previous.state();
    entry.recent = previous.recent;
    if (entry.said_crew) {
        entry.crew = entry.said_crew;
    }
    // Once the end of the last run is forgotten, a late entry before it no longer changes the entries after
    // it.
    const bool has_run_just_ended =
        entry.recent.run_ended != Time() && entry.time - entry.recent.run_ended <= run_end_window;
    if (!has_run_just_ended) {
        entry.recent.run_ended = Time();
    }
    const std::string signal = signal_of_entry(entry, previous, standards);
    const Repeat repeat = note_last_word(entry.recent.last_words, entry, signal);
    if (!signal.empty()) {
        if (const Transition* row = find_transition(signal, speaker_of(entry, signal, repeat), service,
                                                    previous, has_run_just_ended)) {
            apply_row(*row, signal, entry);
        }
        remember_facts(signal, repeat, previous, entry);
    }
    entry.is_change = entry.state() != previous.state();
}

std::string_view stated_status(const StatusState& state) {
    if (state.is_inferred && state.is_on_mission()) {
        return "dispatched";
    }
    return state.status;
}

}  // namespace didban::fleet
