#include "cli/workspace_options.hpp"
#include "codes/calendar.hpp"
#include "services/fleet/status_entry.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

/// Returns the message that a tracker would send to say the same.
std::string status_payload(const Arguments& arguments) {
    std::string word = join(arguments.all("WORD"), " ");
    if (!arguments.has("--time") && !arguments.has("--crew")) {
        return word;
    }
    Properties message{{"radio", word}};
    if (const std::optional<std::string> time = arguments.get("--time")) {
        message.emplace_back("time", parse_time(*time).time);
    }
    if (const std::optional<std::string> crew = arguments.get("--crew")) {
        message.emplace_back("crew", *crew);
    }
    return to_json(message);
}

int run_status(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    services::Pipeline pipeline(workspace.open_store(), workspace.standards, workspace.settings.rules);
    const services::EnteredStatus entered =
        services::enter_status(pipeline, *arguments.get("CODE"), status_payload(arguments), clock_now());
    // The command line itself is not audited, because it may hold a private radio code.
    audit_command(workspace, entered.audit_text);
    if (arguments.has("--json")) {
        fmt::print("{}\n", to_json(entered.properties()));
    } else {
        fmt::print("{} is {}{}.\n", entered.code, entered.now_holds.status,
                   entered.now_holds.is_inferred ? " (inferred)" : "");
    }
    return 0;
}

}  // namespace

Command status_command() {
    return {"status",
            "Set a unit's status, or log a radio code that its crew gave by voice",
            {{"CODE", "The unit", Option::required},
             {"WORD", "A status such as available, or a radio code such as 10-24 or 10-51 3",
              Option::at_least_one},
             {"--time", "When it happened, Jalali or Gregorian (default: now)", Option::value, "TIME"},
             {"--crew", "The personnel codes of the crew, separated by commas", Option::value, "CODES"}},
            run_status};
}

}  // namespace didban::cli
