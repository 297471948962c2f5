#include "services/imports/incident_import.hpp"

#include <set>

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "files/import/incident_rows.hpp"
#include "fleet/unit_directory.hpp"
#include "services/imports/staging/import_runner.hpp"
#include "store/imports/row_packing.hpp"
#include "store/repositories/imported_incidents.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

using IncidentGroup = std::vector<const files::IncidentRow*>;

constexpr const char* unknown_scenario = "other";

/// Centres start their numbers again each year, month or day. So an equal number means the same incident only
/// if the calls were on the same day, or a few hours apart.
bool is_same_call(Time one, Time other) {
    const auto day_of = [](Time time) { return std::chrono::floor<std::chrono::days>(to_wall_clock(time)); };
    return std::chrono::abs(one - other) <= std::chrono::hours(6) || day_of(one) == day_of(other);
}

/// The rows are in the order of their calls, and so are the groups.
std::vector<IncidentGroup> group_by_incident(const std::vector<files::IncidentRow>& rows) {
    std::vector<IncidentGroup> groups;
    std::map<std::string_view, std::size_t> latest_group;
    for (const files::IncidentRow& row : rows) {
        const auto known = latest_group.find(row.incident);
        if (known == latest_group.end() || !is_same_call(groups[known->second].front()->called, row.called)) {
            latest_group[row.incident] = groups.size();
            groups.emplace_back();
        }
        groups[latest_group[row.incident]].push_back(&row);
    }
    return groups;
}

/// Moves a stored incident and all its runs to another day.
void move_in_time(dispatch::Incident& incident, Duration by) {
    for (dispatch::Assignment& assignment : incident.assignments) {
        assignment.dispatched += by;
        for (std::optional<Time>& step : assignment.steps) {
            if (step) {
                *step += by;
            }
        }
    }
}

/// Returns true if two runs differ so little that they are one run with a corrected unit.
bool is_same_run(const dispatch::Assignment& one, const dispatch::Assignment& other) {
    return one.dispatched == other.dispatched && one.set_out() == other.set_out() &&
           (one.station == other.station || (one.arrived() && one.arrived() == other.arrived()));
}

/// Compares the rows with the stored incidents, and collects those that are new or changed. It writes
/// nothing.
class IncidentImporter {
public:
    IncidentImporter(store::Store& store, const Standards& standards,
                     const std::vector<files::IncidentRow>& rows, IncidentImportResult& result)
        : store_(store), standards_(standards), result_(result) {
        for (const files::IncidentRow& row : rows) {
            calls_in_file_[row.incident].push_back(row.called);
        }
        for (const dispatch::Scenario& scenario : dispatch::all_scenarios(standards)) {
            scenarios_[search_key(scenario.name)] = {scenario.name, scenario.priority};
        }
        std::map<std::string, int> namesakes;
        store.assets().for_each(registry::AssetLayer::stations, [&](const registry::Asset& station) {
            const std::string name = search_key(to_text(lookup(station.fields, "name")));
            stations_.insert(station.code);
            if (++namesakes[name] == 1 && !name.empty()) {
                station_by_name_[name] = station.code;
            } else {
                station_by_name_.erase(name);
            }
        });
    }

    void add(const IncidentGroup& rows) {
        const files::IncidentRow& first = *rows.front();
        const dispatch::Incident before =
            stored_before(first).value_or(dispatch::Incident{.call = {unknown_scenario}});
        dispatch::Incident incident = before;
        if (before.id != 0 && !is_same_call(before.called, first.called)) {
            move_in_time(incident, first.called - before.called);
        }
        incident.called = first.called;
        incident.call.position = first.position;
        std::set<std::size_t> in_file;
        for (const files::IncidentRow* row : rows) {
            describe(*row, incident);
            if (!row->unit.empty()) {
                in_file.insert(merge(assignment_of(*row), rows, incident.assignments));
            }
        }
        result_.runs += in_file.size();
        if (in_file.size() < incident.assignments.size()) {
            with_other_runs_.insert(first.incident);
        }
        incident.closed = incident.called;
        for (const dispatch::Assignment& assignment : incident.assignments) {
            incident.closed = std::max(incident.closed, assignment.ended());
        }
        keep_if_changed(before, incident, first.incident);
    }

    void note_findings(files::Table& table) const {
        const auto note = [&](const std::set<std::string>& names, std::string_view text) {
            if (!names.empty()) {
                table.note(
                    fmt::format("{}: {}", text, printable(join({names.begin(), names.end()}, ", "), 400)));
            }
        };
        note(unknown_stations_, "these stations are not registered yet, and calibration needs their places");
        note(unknown_scenarios_,
             "these scenarios are not in the dispatch protocol, and are kept as they are written");
        note(corrected_units_,
             "these runs were stored with the same times under another unit, which is now corrected");
        note(with_other_runs_, "these incidents keep stored runs that this file does not have");
        note(corrected_dates_,
             "these incidents were stored with the same place and time of day on another date, which is now "
             "corrected");
        note(possible_doubles_,
             "these incidents are added as new, but one with the same number and place is stored on another "
             "date; if it is the same call, it now counts twice");
    }

    std::vector<store::ImportedIncident> changed;

private:
    /// An earlier group of rows may have corrected the incident already.
    std::optional<dispatch::Incident> find(std::int64_t id) {
        const auto corrected = place_in_changed_.find(id);
        return corrected != place_in_changed_.end() ? changed[corrected->second].incident
                                                    : store_.incidents().find(id);
    }

    std::optional<dispatch::Incident> stored_before(const files::IncidentRow& row) {
        auto numbered = store_.imported_incidents().numbered(row.incident);
        for (auto& [id, called] : numbered) {
            if (const auto corrected = place_in_changed_.find(id); corrected != place_in_changed_.end()) {
                called = changed[corrected->second].incident.called;
            }
        }
        for (const auto& [id, called] : numbered) {
            if (is_same_call(called, row.called)) {
                return find(id);
            }
        }
        return stored_on_another_date(row, numbered);
    }

    /// Returns the incident whose date the row corrects. It has the row's number, place and time of day, and
    /// the file no longer has it on its stored date.
    std::optional<dispatch::Incident> stored_on_another_date(
        const files::IncidentRow& row, const std::vector<std::pair<std::int64_t, Time>>& numbered) {
        // A centre that starts its numbers again each day has hundreds of each, too many to read for a
        // warning.
        constexpr std::size_t most_compared = 10;
        bool has_same_place = false;
        for (const auto& [id, called] : numbered) {
            const bool has_same_clock =
                (to_wall_clock(called) - to_wall_clock(row.called)) % std::chrono::days(1) ==
                Duration::zero();
            const auto is_this_call = [stored = called](Time other) { return is_same_call(stored, other); };
            if ((!has_same_clock && numbered.size() > most_compared) ||
                std::ranges::any_of(calls_in_file_[row.incident], is_this_call)) {
                continue;
            }
            std::optional<dispatch::Incident> stored = find(id);
            if (!stored || stored->call.position != row.position) {
                continue;
            }
            if (has_same_clock) {
                corrected_dates_.insert(row.incident);
                return stored;
            }
            has_same_place = true;
        }
        if (has_same_place) {
            possible_doubles_.insert(row.incident);
        }
        return std::nullopt;
    }

    void describe(const files::IncidentRow& row, dispatch::Incident& incident) {
        if (!row.address.empty()) {
            incident.address = row.address;
        }
        if (const auto known = scenarios_.find(search_key(row.scenario)); known != scenarios_.end()) {
            std::tie(incident.call.scenario, incident.priority) = known->second;
        } else if (!row.scenario.empty()) {
            incident.call.scenario = row.scenario;
            unknown_scenarios_.insert(row.scenario);
        }
    }

    /// A station may be given by its code or by its name. If it is not given, it is the unit's present
    /// station.
    std::string station_of(const files::IncidentRow& row, const registry::Identity& unit) {
        std::string station;
        if (const auto named = station_by_name_.find(search_key(row.station));
            named != station_by_name_.end()) {
            station = named->second;
        } else if (!row.station.empty()) {
            station = registry::identify(row.station, standards_).key;
        } else {
            const registry::Asset asset =
                store_.assets().find(registry::AssetLayer::units, unit.key).value_or(registry::Asset());
            station = fleet::home_station(
                {.code = unit.key, .station = to_text(lookup(asset.fields, "station"))}, unit.code);
        }
        if (!station.empty() && !stations_.contains(station)) {
            unknown_stations_.insert(station);
        }
        return station;
    }

    dispatch::Assignment assignment_of(const files::IncidentRow& row) {
        using enum dispatch::Assignment::Step;
        const registry::Identity unit = registry::identify(row.unit, standards_);
        dispatch::Assignment assignment{.code = unit.key,
                                        .station = station_of(row, unit),
                                        .destination = row.position,
                                        .dispatched = *row.dispatched};
        assignment.steps[en_route] = row.en_route;
        assignment.steps[on_scene] = row.on_scene;
        assignment.steps[clear] = row.clear;
        // An assignment with no end would count as under way, so it is released at its last known time.
        if (!row.clear) {
            assignment.steps[released] = std::max({row.dispatched, row.en_route, row.on_scene});
        }
        return assignment;
    }

    bool lists_unit(const IncidentGroup& rows, const std::string& code) const {
        return std::ranges::any_of(rows, [&](const files::IncidentRow* row) {
            return !row->unit.empty() && registry::identify(row->unit, standards_).key == code;
        });
    }

    /// Puts the assignment in the place of the one that it repeats or corrects, or else adds it. Returns its
    /// index.
    std::size_t merge(dispatch::Assignment assignment, const IncidentGroup& rows,
                      std::vector<dispatch::Assignment>& all) {
        auto place = std::ranges::find_if(all, [&](const dispatch::Assignment& other) {
            return other.code == assignment.code && other.dispatched == assignment.dispatched;
        });
        // A unit can be sent twice, so another time is a correction only if the file no longer has the stored
        // time.
        if (place == all.end()) {
            place = std::ranges::find_if(all, [&](const dispatch::Assignment& other) {
                return other.code == assignment.code &&
                       std::ranges::count(rows, other.dispatched, &files::IncidentRow::dispatched) == 0;
            });
        }
        if (place == all.end()) {
            place = std::ranges::find_if(all, [&](const dispatch::Assignment& other) {
                return is_same_run(other, assignment) && !lists_unit(rows, other.code);
            });
            if (place != all.end()) {
                corrected_units_.insert(
                    fmt::format("{} ({} to {})", rows.front()->incident, place->code, assignment.code));
            }
        }
        if (place == all.end()) {
            all.push_back(std::move(assignment));
            return all.size() - 1;
        }
        assignment.id = place->id;
        assignment.incident = place->incident;
        *place = std::move(assignment);
        return place - all.begin();
    }

    void keep_if_changed(const dispatch::Incident& before, const dispatch::Incident& incident,
                         const std::string& number) {
        const auto content = [](const dispatch::Incident& one) {
            return std::tie(one.call, one.priority, one.address, one.called, one.closed, one.assignments);
        };
        if (before.id == 0) {
            changed.push_back({number, incident});
            ++result_.created;
        } else if (content(before) != content(incident)) {
            const std::size_t place = place_in_changed_.try_emplace(before.id, changed.size()).first->second;
            changed.resize(std::max(changed.size(), place + 1));
            changed[place] = {number, incident};
            ++result_.updated;
        } else {
            ++result_.unchanged;
        }
    }

    store::Store& store_;
    const Standards& standards_;
    IncidentImportResult& result_;
    std::map<std::int64_t, std::size_t> place_in_changed_;
    /// The name and the priority of each scenario, by the search key of its name.
    std::map<std::string, std::pair<std::string, int>> scenarios_;
    std::set<std::string> stations_;
    std::map<std::string, std::string> station_by_name_;
    std::set<std::string> unknown_stations_;
    std::set<std::string> unknown_scenarios_;
    /// The times of the file's calls, by the incident's number.
    std::map<std::string, std::vector<Time>> calls_in_file_;
    std::set<std::string> corrected_units_;
    std::set<std::string> with_other_runs_;
    std::set<std::string> corrected_dates_;
    std::set<std::string> possible_doubles_;
};

}  // namespace

IncidentImportResult import_incidents(const Workspace& workspace, const IncidentImport& request,
                                      const FindingsListener& report) {
    files::Table table = read_table_file(request.path, request.reading);
    files::IncidentRows read;
    try {
        read = files::read_incident_rows(table, request.reading.map, request.timezone, clock_now());
    } catch (const InputError& error) {
        refuse("{}: {}", request.path.string(), error.what());
    }
    IncidentImportResult result{.bad = read.bad};
    if (result.bad.empty() || request.skip_bad) {
        store::Store store = workspace.open_store(store::Store::Missing::create);
        const registry::Stamp stamp{clock_now(), "import " + request.path.filename().string()};
        const std::vector<std::string> notes_of_reading = table.notes;
        const auto find_changes = [&] {
            table.notes = notes_of_reading;
            result = {.bad = read.bad};
            IncidentImporter importer(store, workspace.standards, read.rows, result);
            std::size_t done = 0;
            for (const IncidentGroup& rows : group_by_incident(read.rows)) {
                importer.add(rows);
                request.reading.progress("prepared", ++done);
            }
            importer.note_findings(table);
            return std::move(importer.changed);
        };
        const auto store_at_once = [&] {
            for (store::ImportedIncident& imported : find_changes()) {
                store.imported_incidents().save(std::move(imported), stamp.actor);
            }
            store.note_change("incidents");
        };
        const auto prepare = [&] {
            PreparedImport prepared{
                {.stamp = stamp, .subject = std::to_string(store.imported_incidents().highest_id())}};
            for (const store::ImportedIncident& imported : find_changes()) {
                prepared.rows.push_back({.packed = store::pack_row(imported)});
            }
            return prepared;
        };
        run_import(workspace, store, {"incidents", request.dry_run, store_at_once, prepare});
    }
    report(request.path, table, result.bad);
    return result;
}

}  // namespace didban::services
