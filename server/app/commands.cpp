#include "app/command.hpp"

namespace didban {

// Each is in app/commands/.
Command serve_command();
Command demo_command();
Command simulate_command();
Command code_command();
Command tables_command();
Command import_command();
Command export_command();
Command label_command();
Command asset_command();
Command search_command();
Command device_command();
Command decode_command();
Command place_command();
Command dispatch_command();
Command coverage_command();
Command report_command();

std::vector<Command> all_commands() {
    return {serve_command(),  demo_command(),     simulate_command(), code_command(),
            tables_command(), import_command(),   export_command(),   label_command(),
            asset_command(),  search_command(),   device_command(),   decode_command(),
            place_command(),  dispatch_command(), coverage_command(), report_command()};
}

}  // namespace didban
