#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "registry/devices.hpp"
#include "registry/views.hpp"
#include "services/registry/registry_service.hpp"

namespace didban::cli {
namespace {

registry::BindingRequest request_from(const Arguments& arguments) {
    return {arguments.get("DEVICE"), arguments.has("UNIT") ? arguments.get("UNIT") : arguments.get("--unit"),
            arguments.get("--from"), arguments.get("--to")};
}

void print_bindings(const std::vector<registry::Binding>& bindings, const Arguments& arguments) {
    std::vector<Properties> rows;
    rows.reserve(bindings.size());
    for (const registry::Binding& binding : bindings) {
        rows.push_back(registry::properties_of(binding));
    }
    print_rows(rows, arguments);
    if (rows.empty()) {
        fmt::print(stderr, "No bindings.\n");
    }
}

template <auto Change>
int run_change(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const registry::BindingRequest request = request_from(arguments);
    const services::RegistryService service(workspace, "command line");
    (service.*Change)(request);
    print_bindings(service.bindings({request.device}), arguments);
    return 0;
}

int run_bindings(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    print_bindings(services::RegistryService(workspace, "command line").bindings(request_from(arguments)),
                   arguments);
    return 0;
}

}  // namespace

std::vector<Command> device_binding_commands() {
    const Option device{"DEVICE", "An IMEI, an MMSI or a tracker's name", Option::required};
    const auto from = [](const std::string& help) { return Option{"--from", help, Option::value, "TIME"}; };
    const Option to{"--to", "The end, Jalali or Gregorian; a date alone includes that whole day",
                    Option::value, "TIME"};
    return {{"bind",
             "Give a device's reports to a unit",
             {device,
              {"UNIT", "The unit's code", Option::required},
              from("The start (default: all the past of a device that was never bound, and otherwise now)"),
              to},
             audited(run_change<&services::RegistryService::bind>)},
            {"unbind",
             "Leave a device unassigned",
             {device, from("The start (default: now)"), to},
             audited(run_change<&services::RegistryService::unbind>)},
            {"bindings",
             "List which device belongs to which unit, and when",
             {{"DEVICE", "Only this device"},
              {"--unit", "Only this unit", Option::value, "CODE"},
              from("Only those that last beyond this time"),
              to},
             run_bindings}};
}

}  // namespace didban::cli
