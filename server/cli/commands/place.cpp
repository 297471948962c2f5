#include "cli/workspace_options.hpp"
#include "decode/position_text.hpp"
#include "services/fleet/unit_actions.hpp"
#include "util/json_writer.hpp"

namespace didban::cli {
namespace {

int run_place(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const Position position = decode::parse_lat_lon(*arguments.get("--at"));
    const std::string code = services::place_unit(workspace, *arguments.get("CODE"), position, clock_now());
    fmt::print("{}\n", arguments.has("--json")
                           ? to_json({{"code", code}, {"manual", true}})
                           : code + " stays there until its tracker sends a trusted fix.");
    return 0;
}

}  // namespace

Command place_command() {
    return {"place",
            "Put a unit on the map by hand while its GPS cannot be trusted",
            {{"CODE", "The unit", Option::required}, {"--at", "Where it is", Option::required, "LAT,LON"}},
            audited(run_place)};
}

}  // namespace didban::cli
