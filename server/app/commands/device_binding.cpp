#include "app/listing.hpp"
#include "app/workspace.hpp"
#include "registry/devices.hpp"
#include "registry/views.hpp"

namespace didban {
namespace {

BindingRequest request_from(const Arguments& arguments) {
    return {arguments.get("DEVICE"), arguments.has("UNIT") ? arguments.get("UNIT") : arguments.get("--unit"),
            arguments.get("--from"), arguments.get("--to")};
}

void print_bindings(Store& store, const Standards& standards, const BindingRequest& filter,
                    const Arguments& arguments) {
    std::vector<Properties> rows;
    store.read([&] {
        for (const Binding& binding : find_bindings(store.assets(), standards, filter)) {
            rows.push_back(properties_of(binding));
        }
    });
    print_rows(rows, arguments);
    if (rows.empty()) {
        fmt::print(stderr, "No bindings.\n");
    }
}

template <auto Change>
int run_change(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const BindingRequest request = request_from(arguments);
    Store store = workspace.open_store();
    store.write([&] { Change(store.assets(), workspace.standards, request, {clock_now(), "command line"}); });
    print_bindings(store, workspace.standards, {request.device}, arguments);
    return 0;
}

int run_bindings(const Arguments& arguments) {
    const Workspace workspace(arguments);
    Store store = workspace.open_store();
    print_bindings(store, workspace.standards, request_from(arguments), arguments);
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
             audited(run_change<bind_device>)},
            {"unbind",
             "Leave a device unassigned",
             {device, from("The start (default: now)"), to},
             audited(run_change<unbind_device>)},
            {"bindings",
             "List which device belongs to which unit, and when",
             {{"DEVICE", "Only this device"},
              {"--unit", "Only this unit", Option::value, "CODE"},
              from("Only those that last beyond this time"),
              to},
             run_bindings}};
}

}  // namespace didban
