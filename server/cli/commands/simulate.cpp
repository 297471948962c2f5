#include <set>

#include "api/running_server.hpp"
#include "cli/file_options.hpp"
#include "cli/workspace_options.hpp"
#include "services/authentication/broker_setup.hpp"
#include "simulation/trackers.hpp"
#include "util/json_writer.hpp"

namespace didban::cli {
namespace {

Duration of_seconds(double count) {
    return Duration(std::llround(count * 1000));
}

std::optional<std::int64_t> count_option(const Arguments& arguments, std::string_view name, double most) {
    const std::optional<double> number = arguments.number(name, 1, most);
    if (number && *number != std::floor(*number)) {
        throw UsageError(fmt::format("{} takes a whole number", name));
    }
    return number ? std::optional(static_cast<std::int64_t>(*number)) : std::nullopt;
}

double pace_of(const Arguments& arguments, double usual) {
    return arguments.get("--speed") == "max" ? simulation::fastest_pace
                                             : arguments.number("--speed", 0.001, 1e6).value_or(usual);
}

int publish(const Arguments& arguments, std::size_t units,
            const std::function<std::uint64_t(simulation::Trackers&)>& run) {
    const services::Workspace workspace = open_workspace(arguments);
    mqtt::Publisher publisher(services::client_broker_address(workspace, arguments.get("--broker")));
    api::catch_stop_signals();
    simulation::Trackers trackers(publisher, api::stop_requested,
                                  arguments.has("--receipts") || workspace.settings.sends_receipts);
    const auto fixes = static_cast<std::int64_t>(run(trackers));
    fmt::print("{}\n", arguments.has("--json")
                           ? to_json({{"fixes", fixes}, {"units", static_cast<std::int64_t>(units)}})
                           : fmt::format("The broker acknowledged {} fixes of {} units.", fixes, units));
    return 0;
}

int drive(const Arguments& arguments) {
    simulation::Drive plan{.interval = of_seconds(arguments.number("--interval", 0.001, 86'400).value_or(5)),
                           .fixes_each = count_option(arguments, "--count", 1e8),
                           .pace = pace_of(arguments, 1)};
    if (const std::optional<double> duration = arguments.number("--duration", 0.001, 1e8)) {
        if (plan.fixes_each) {
            throw UsageError("give --duration or --count, not both");
        }
        plan.fixes_each = std::max<std::int64_t>(1, of_seconds(*duration) / plan.interval);
    }
    if (plan.pace > 1 && !plan.fixes_each) {
        throw UsageError("a run faster than real time needs --duration or --count");
    }
    plan.start =
        simulation::earliest_start(clock_now(), plan.interval * plan.fixes_each.value_or(0), plan.pace);
    const std::vector<simulation::Vehicle> vehicles = simulation::made_up_vehicles(
        count_option(arguments, "--units", simulation::most_made_up_vehicles).value_or(10));
    return publish(arguments, vehicles.size(),
                   [&](simulation::Trackers& trackers) { return trackers.drive(vehicles, plan); });
}

int replay(const Arguments& arguments) {
    const double pace = pace_of(arguments, simulation::fastest_pace);
    const services::PositionFile file =
        services::read_position_file(*arguments.get("FILE"), read_options(arguments, "positions"),
                                     arguments.get("--code"), arguments.get("--timezone"), print_findings);
    if (!file.bad.empty()) {
        refuse("nothing was sent; mend those rows");
    }
    std::set<std::string> ids;
    for (const decode::Report& report : file.reports) {
        if (ids.insert(report.id).second) {
            simulation::check_tracker_id(report.id);
        }
    }
    const std::optional<Time> now = arguments.has("--now") ? std::optional(clock_now()) : std::nullopt;
    return publish(arguments, ids.size(),
                   [&](simulation::Trackers& trackers) { return trackers.replay(file.reports, pace, now); });
}

int run_simulate(const Arguments& arguments) {
    const bool has_file = arguments.has("FILE");
    for (const char* name : has_file ? std::vector{"--units", "--interval", "--duration", "--count"}
                                     : std::vector{"--now", "--code"}) {
        if (arguments.has(name)) {
            throw UsageError(fmt::format("{} {} FILE", name, has_file ? "cannot go with" : "needs"));
        }
    }
    return has_file ? replay(arguments) : drive(arguments);
}

}  // namespace

Command simulate_command() {
    std::vector<Option> options = file_options();
    options.insert(
        options.end(),
        {{"FILE", "A GPX or CSV file to replay; without one, made-up units drive"},
         {"--broker", "Where to publish (default: the server's broker)", Option::value, "URL"},
         {"--units", "How many made-up units (default: 10)", Option::value, "N"},
         {"--interval", "Between one unit's fixes (default: 5)", Option::value, "SECONDS"},
         {"--duration", "Stop after so much simulated time", Option::value, "SECONDS"},
         {"--count", "Stop after so many fixes of each unit", Option::value, "N"},
         {"--speed", "1 is real time; max is as fast as the broker takes it", Option::value, "FACTOR"},
         {"--code", "The unit that a file's fixes belong to", Option::value, "CODE"},
         {"--timezone", "The zone of a file's times that have no offset (default: Asia/Tehran)",
          Option::value, "ZONE"},
         {"--receipts", "Send each fix again until the server's receipt comes (default: the setting)",
          Option::flag},
         {"--now", "Shift a file's times to lead up to the present", Option::flag}});
    return {"simulate", "Publish positions over MQTT as trackers do", options, run_simulate};
}

}  // namespace didban::cli
