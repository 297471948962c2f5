

#include "cli/workspace_options.hpp"
#include "services/exports/labels.hpp"
#include "util/json_writer.hpp"

namespace didban::cli {
namespace {

int run_label(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const std::vector<std::string> wanted = arguments.all("CODE");
    const std::vector<files::Label> labels = services::collect_labels(
        workspace, wanted,
        arguments.has("--persian") ? files::CodeForm::guideline : files::CodeForm::canonical);
    const std::string file = *arguments.get("--output");
    files::write_labels(file, labels);
    if (arguments.has("--json")) {
        fmt::print("{}\n", to_json({{"file", file}, {"labels", std::ssize(labels)}}));
    } else {
        fmt::print("Wrote {} label{} to {}\n", labels.size(), labels.size() == 1 ? "" : "s", file);
    }
    return 0;
}

}  // namespace

Command label_command() {
    return {
        "label",
        "Make QR labels for stations, vehicles and hydrants",
        {{"CODE", "Codes in any spelling, partial codes, or stations, units or hydrants for a whole layer",
          Option::at_least_one},
         {"--persian", "Print codes as the guideline does, with Persian digits and spaced letters",
          Option::flag},
         {"--output,-o", "A .pdf of A4 sheets, or a .png or .svg picture", Option::required, "FILE"}},
        run_label};
}

}  // namespace didban::cli
