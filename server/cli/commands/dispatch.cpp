#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "decode/position_text.hpp"
#include "dispatch/recommendation/hydrant_distance.hpp"
#include "services/dispatch/dispatch_json.hpp"
#include "services/dispatch/dispatch_service.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

std::string trip_text(const std::optional<routing::Journey>& journey) {
    if (!journey) {
        return "time unknown";
    }
    const long seconds = std::lround(journey->seconds);
    const long late = std::lround(journey->p90_seconds);
    return fmt::format("{}:{:02} (9 in 10 within {}:{:02}), {:.1f} km {}", seconds / 60, seconds % 60,
                       late / 60, late % 60, journey->metres / 1000,
                       journey->by_road ? "by road" : "in a straight line");
}

void print_pick(const dispatch::Pick& pick) {
    fmt::print("  {:<14}{}  {}\n{:16}{}\n", pick.need.role, pick.code, trip_text(pick.journey), "",
               pick.reason.en);
    for (const Bilingual& warning : pick.warnings) {
        fmt::print("{:16}WARNING: {}\n", "", warning.en);
    }
    for (const dispatch::Offer& other : pick.runners_up) {
        fmt::print("{:16}or {}  {}\n", "", other.code, trip_text(other.journey));
    }
}

void print_advice(const dispatch::Advice& advice, const services::Workspace& workspace,
                  const Arguments& arguments) {
    const dispatch::Scenario& scenario = advice.scenario;
    fmt::print("{}\n{}\nPriority {}{}\n\n", scenario.title().en, scenario.title().fa, scenario.priority,
               scenario.is_ours ? " (not a row of the national protocol)" : "");
    std::ranges::for_each(advice.picks, print_pick);
    for (const dispatch::Shortfall& shortfall : advice.shortfalls) {
        fmt::print("  SHORT of {} {}: {}\n", shortfall.count, shortfall.role, shortfall.reason.en);
    }
    if (advice.is_fire && advice.hydrants.empty()) {
        fmt::print("\nNo working hydrant is known within {} km.\n", dispatch::farthest_hydrant_m / 1000);
    } else if (advice.is_fire) {
        fmt::print("\nHydrants:\n");
    }
    std::vector<Properties> hydrants;
    hydrants.reserve(advice.hydrants.size());
    for (const dispatch::Nearby& hydrant : advice.hydrants) {
        hydrants.push_back(services::hydrant_properties(hydrant, workspace.standards));
    }
    print_rows(hydrants, arguments);
    for (const dispatch::Nearby& hydrant : advice.hydrants) {
        for (const Bilingual& warning : services::hydrant_warnings(hydrant, workspace.standards)) {
            fmt::print("WARNING: hydrant {}: {}\n", hydrant.asset.code, warning.en);
        }
    }
    for (const dispatch::Nearby& hospital : advice.hospitals) {
        fmt::print("Hospital: {} {}  {}\n", hospital.asset.code,
                   printable(to_text(lookup(hospital.asset.fields, "name")), 200),
                   trip_text(hospital.journey));
        if (hospital.full_until) {
            fmt::print("WARNING: it is marked as full until {}\n", to_rfc3339(*hospital.full_until));
        }
    }
    for (const dispatch::Incident& incident : advice.nearby_incidents) {
        fmt::print("WARNING: incident {} is open near this place\n", incident.id);
    }
    for (const Bilingual& agency : scenario.notify) {
        fmt::print("Notify: {} ({})\n", agency.en, agency.fa);
    }
    for (const Bilingual& note : advice.notes) {
        fmt::print("Note: {}\n", note.en);
    }
    fmt::print("\nTimes are estimates, with no live traffic. Nothing has been sent.\n");
}

int list_scenarios(const services::Workspace& workspace, const Arguments& arguments) {
    std::vector<Properties> rows;
    for (const dispatch::Scenario& scenario : dispatch::all_scenarios(workspace.standards)) {
        rows.push_back({{"scenario", scenario.name},
                        {"priority", std::int64_t{scenario.priority}},
                        {"situation", scenario.title().en}});
    }
    print_rows(rows, arguments);
    return 0;
}

int run_dispatch(const Arguments& arguments) {
    if (arguments.has("SCENARIO") != arguments.has("--at")) {
        throw UsageError("give a SCENARIO and --at LAT,LON, or neither to list the scenarios");
    }
    const services::Workspace workspace = open_workspace(arguments);
    if (!arguments.has("SCENARIO")) {
        return list_scenarios(workspace, arguments);
    }
    const Position at = decode::parse_lat_lon(*arguments.get("--at"));
    const dispatch::Call call{dispatch::find_scenario(*arguments.get("SCENARIO"), workspace.standards).name,
                              dispatch::incident_place(at.lat.degrees(), at.lon.degrees()),
                              join(arguments.all("--fact"), ","), join(arguments.all("--extra"), ";"),
                              dispatch::parse_stages(join(arguments.all("--stage"), ";"))};
    const dispatch::Advice advice = services::advise_from_store(workspace, call);
    if (arguments.has("--json")) {
        fmt::print("{}\n", services::to_json(advice, workspace.standards));
    } else {
        print_advice(advice, workspace, arguments);
    }
    return 0;
}

}  // namespace

Command dispatch_command() {
    return {"dispatch",
            "Say whom to send to an incident",
            {{"SCENARIO", "A row of the dispatch protocol; without one, the rows are listed"},
             {"--at", "Where the incident is", Option::value, "LAT,LON"},
             {"--fact",
              "trapped, hazardous, floors_above, above_third_floor, aerial_needed, floors=N or height=METRES",
              Option::many, "FACT"},
             {"--stage", "A metro station at which units gather", Option::many, "LAT,LON"},
             {"--extra", "More than the scenario asks for, such as '1 ambulance'", Option::many, "NEED"}},
            run_dispatch};
}

}  // namespace didban::cli
