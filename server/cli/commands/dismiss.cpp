#include "cli/workspace_options.hpp"
#include "codes/persian.hpp"
#include "services/fleet/unit_actions.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

int run_dismiss(const Arguments& arguments) {
    const std::optional<std::int64_t> id = whole_number(normalize(*arguments.get("EVENT")));
    if (!id) {
        throw UsageError("EVENT is the alert's event_id, as `didban export events` lists it");
    }
    const services::Workspace workspace = open_workspace(arguments);
    services::Pipeline pipeline(workspace.open_store(), workspace.standards, workspace.settings.rules);
    const std::vector<std::string> units = services::dismiss_alert(pipeline, *id, clock_now()).units;
    if (arguments.has("--json")) {
        std::string text;
        JsonWriter json(text);
        json.begin_object().member("event_id", *id).key("units").begin_array();
        for (const std::string& code : units) {
            json.text(code);
        }
        json.end_array().end_object();
        fmt::print("{}\n", text);
    } else if (units.empty()) {
        fmt::print("The alert is dismissed. No unit was being held.\n");
    } else {
        fmt::print("The alert is dismissed. These units are believed again: {}\n", join(units, ", "));
    }
    return 0;
}

}  // namespace

Command dismiss_command() {
    return {"dismiss",
            "Call a spoofing alert false, and believe all its units again",
            {{"EVENT", "The alert's event_id", Option::required}},
            audited(run_dismiss)};
}

}  // namespace didban::cli
