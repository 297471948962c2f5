#include "app/workspace.hpp"
#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "decode/position_text.hpp"
#include "ingest/pipeline.hpp"

namespace didban {
namespace {

int run_place(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const std::string id = *arguments.get("CODE");
    const Position position = parse_lat_lon(*arguments.get("--at"));
    const Time now = clock_now();
    std::string code;
    Pipeline(workspace.open_store(), workspace.standards, workspace.settings.rules)
        .commit(now, [&](Intake& intake) {
            const Unit* unit = intake.fleet().place_by_hand(id, position, now);
            if (unit == nullptr) {
                refuse("there is no unit {}", printable(id));
            }
            code = unit->code;
        });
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

}  // namespace didban
