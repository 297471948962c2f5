#include "app/command.hpp"

namespace didban {

// Each is in app/commands/.
Command decode_command();
Command export_command();

std::vector<Command> all_commands() {
    std::vector<Command> commands;
    commands.push_back(decode_command());
    commands.push_back(export_command());
    return commands;
}

}  // namespace didban
