#include "app/command.hpp"

namespace didban {

// Each is in app/commands/.
Command decode_command();
Command serve_command();
Command code_command();
Command tables_command();
Command import_command();
Command export_command();
Command report_command();
Command place_command();

std::vector<Command> all_commands() {
    std::vector<Command> commands;
    commands.push_back(decode_command());
    commands.push_back(serve_command());
    commands.push_back(code_command());
    commands.push_back(tables_command());
    commands.push_back(import_command());
    commands.push_back(export_command());
    commands.push_back(report_command());
    commands.push_back(place_command());
    return commands;
}

}  // namespace didban
