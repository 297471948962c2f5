#include "cli/workspace_options.hpp"
#include "codes/explanation.hpp"
#include "codes/partial_code.hpp"
#include "codes/persian.hpp"

namespace didban::cli {
namespace {

Standards standards_for(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const std::string edition = normalize(arguments.get("--edition").value_or(""));
    if (!edition.empty() && edition != "1398" && edition != "1402") {
        throw UsageError("--edition takes 1398 or 1402");
    }
    if (edition.empty()) {
        return workspace.standards;
    }
    return Standards(edition == "1398" ? Edition::y1398 : Edition::y1402, workspace.standards.additions());
}

void print_code(const Code& code) {
    fmt::print("{}  {}\n  {}\n  {}\n", code.text, name_of(code.kind), code.meaning.en, code.meaning.fa);
    if (const Value& spoken = lookup(code.parts, "spoken"); !is_null(spoken)) {
        fmt::print("  spoken: {}\n", to_text(spoken));
    }
    for (const Bilingual& warning : code.warnings) {
        fmt::print("  warning: {}\n  هشدار: {}\n", warning.en, warning.fa);
    }
}

int run_code(const Arguments& arguments) {
    const Standards standards = standards_for(arguments);
    int exit_code = 0;
    for (const std::string& typed : arguments.all("CODE")) {
        try {
            const Code code = parse_whole_or_partial_code(typed, standards);
            if (arguments.has("--json")) {
                fmt::print("{}\n", explain_as_json(code));
            } else {
                print_code(code);
            }
        } catch (const InputError& error) {
            fmt::print(stderr, "didban: {}\n", error.what());
            exit_code = 1;
        }
    }
    return exit_code;
}

}  // namespace

Command code_command() {
    return {"code",
            "Explain national codes, in English and Persian",
            {{"CODE", "In any spelling; also a province, a municipality, a region or a zone",
              Option::at_least_one},
             {"--edition", "Of the EMS coding: 1402 or 1398", Option::value, "YEAR"}},
            run_code};
}

}  // namespace didban::cli
