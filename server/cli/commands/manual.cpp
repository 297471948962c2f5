#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

using Visit = std::function<void(const std::string& path, const Command&)>;

void walk(const std::string& path, const std::vector<Command>& commands, const Visit& visit) {
    for (const Command& command : commands) {
        visit(path + " " + command.name, command);
        walk(path + " " + command.name, command.subcommands, visit);
    }
}

std::string roff(std::string_view text) {
    std::string escaped;
    for (const char letter : text) {
        if (letter == '-') {
            escaped += "\\-";
        } else if (letter == '\\') {
            escaped += "\\e";
        } else {
            escaped += letter;
        }
    }
    return escaped;
}

void print_options(const std::vector<Option>& options) {
    for (const Option& option : options) {
        fmt::print(".TP\n\\fB{}\\fR \\fI{}\\fR\n\\&{}\n", roff(option.names), roff(option.placeholder),
                   roff(option.help));
    }
}

void print_man_page() {
    fmt::print(
        ".\\\" -*- coding: UTF-8 -*-\n.TH DIDBAN 1\n.SH NAME\ndidban \\- track and dispatch fire and "
        "ambulance units\n"
        ".SH SYNOPSIS\n.B didban\n.I COMMAND\n[\\fIOPTIONS\\fR]\n.SH OPTIONS\nEvery command takes these.\n");
    print_options(common_options());
    fmt::print(".SH COMMANDS\n");
    walk("didban", all_commands(), [](const std::string& path, const Command& command) {
        fmt::print(".SS {}\n\\&{}.\n", path, roff(command.help));
        print_options(command.options);
    });
    fmt::print(
        ".SH EXIT STATUS\n0 for success, 1 for bad input or a failure, and 2 for wrong usage.\n"
        ".SH FILES\n.TP\n.I /var/lib/didban\nThe service's store and settings.\n.TP\n.I "
        "/usr/share/doc/didban\nThe manual.\n");
}

void print_completion() {
    const auto print_case = [](const std::string& path, const Command& command) {
        std::vector<std::string> flags{"--help"};
        for (const std::vector<Option>& options : {command.options, common_options()}) {
            for (const Option& option : options) {
                if (option.names.starts_with('-')) {
                    flags.push_back(option.names.substr(0, option.names.find(',')));
                }
            }
        }
        std::vector<std::string> names;
        std::ranges::transform(command.subcommands, std::back_inserter(names), &Command::name);
        fmt::print("            \"{}\") path=$tried flags=\"{}\" names=\"{}\" ;;\n", path, join(flags, " "),
                   join(names, " "));
    };
    fmt::print(
        "# shellcheck shell=bash\n_didban() {{\n    local word tried path flags names "
        "typed=${{COMP_WORDS[COMP_CWORD]}}\n"
        "    for word in didban \"${{COMP_WORDS[@]:1:COMP_CWORD-1}}\"; do\n        tried=${{path:+$path "
        "}}$word\n        case $tried in\n");
    print_case("didban", {.subcommands = all_commands()});
    walk("didban", all_commands(), print_case);
    fmt::print(
        "        esac\n    done\n    [[ $typed == -* ]] && names=$flags\n    mapfile -t COMPREPLY < "
        "<(compgen -W \"$names\" -- \"$typed\")\n"
        "}}\ncomplete -o default -F _didban didban\n");
}

int run_manual(const Arguments& arguments) {
    if (arguments.get("KIND") != "man" && arguments.get("KIND") != "bash") {
        throw UsageError("the kinds are man and bash");
    }
    if (arguments.get("KIND") == "man") {
        print_man_page();
    } else {
        print_completion();
    }
    return 0;
}

}  // namespace

Command manual_command() {
    return {"manual",
            "Print the man page, or the completion script for bash",
            {{"KIND", "man or bash", Option::required}},
            run_manual};
}

}  // namespace didban::cli
