#include "cli/command.hpp"

namespace didban::cli {

// Each of these is defined in a file of cli/commands/.
Command serve_command();
Command demo_command();
Command simulate_command();
Command code_command();
Command tables_command();
Command import_command();
Command import_upload_command();
Command export_command();
Command label_command();
Command asset_command();
Command search_command();
Command find_command();
Command device_command();
Command crew_command();
Command personnel_command();
Command decode_command();
Command place_command();
Command status_command();
Command dismiss_command();
Command dispatch_command();
Command coverage_command();
Command report_command();
Command calibrate_command();
Command certificate_command();
Command manual_command();
std::vector<Command> user_commands();
std::vector<Command> backup_commands();
std::vector<Command> cluster_commands();

std::vector<Command> all_commands() {
    std::vector<Command> commands{
        serve_command(),   demo_command(),     simulate_command(), code_command(),   tables_command(),
        import_command(),  export_command(),   label_command(),    asset_command(),  search_command(),
        find_command(),    device_command(),   decode_command(),   place_command(),  status_command(),
        dismiss_command(), dispatch_command(), coverage_command(), report_command(), calibrate_command()};
    for (const std::vector<Command>& group : {user_commands(),
                                              backup_commands(),
                                              cluster_commands(),
                                              {crew_command(), personnel_command(), certificate_command(),
                                               import_upload_command(), manual_command()}}) {
        commands.insert(commands.end(), group.begin(), group.end());
    }
    return commands;
}

std::vector<Option> common_options() {
    return {{"--data", "The folder of the store and the settings (default: $DIDBAN_DATA or didban-data)",
             Option::value, "DIR"},
            {"--store", "A PostgreSQL store instead of the folder's own", Option::value, "URL"},
            {"--json", "Print JSON", Option::flag}};
}

}  // namespace didban::cli
