#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "services/crew/enrolment.hpp"
#include "util/json_writer.hpp"

namespace didban::cli {
namespace {

/// Prints two rows of modules on each line. The colours are set, because a scanner needs dark on light.
void print_qr(const std::vector<std::string>& rows) {
    constexpr int quiet_modules = 4;
    const int size = static_cast<int>(rows.size());
    const auto dark = [&](int row, int column) {
        return row >= 0 && row < size && column >= 0 && column < size && rows[row][column] == '1' ? 1 : 0;
    };
    constexpr std::array<std::string_view, 4> blocks{" ", "▀", "▄", "█"};
    for (int row = -quiet_modules; row < size + quiet_modules; row += 2) {
        std::string line;
        for (int column = -quiet_modules; column < size + quiet_modules; ++column) {
            line += blocks.at(dark(row, column) + 2 * dark(row + 1, column));
        }
        fmt::print("\x1b[30;107m{}\x1b[0m\n", line);
    }
}

int invite_crew(const Arguments& arguments) {
    using services::InvitationRequest;
    const InvitationRequest request{
        .unit = arguments.get("UNIT").value(),
        .label = arguments.get("--label").value_or(""),
        .minutes = arguments.number("--minutes", 0.001, InvitationRequest::most_minutes)
                       .value_or(InvitationRequest::usual_minutes),
        .server_url = arguments.get("--url").value(),
        .actor = "command line"};
    const Time now = clock_now();
    const services::Invitation invitation =
        services::CrewEnrolment(open_workspace(arguments)).invite(request, now);
    if (arguments.has("--json")) {
        Properties shown = invitation.device.properties(now);
        shown.emplace_back("code", invitation.code);
        shown.emplace_back("url", invitation.url);
        fmt::print("{}\n", to_json(shown));
    } else {
        print_qr(invitation.qr);
        fmt::print("{}\nThe code to type at /crew: {}\n", invitation.url, invitation.code);
    }
    fmt::print(stderr,
               "One device can join {} with it in the next {} minutes. `didban crew revoke {}` ends it.\n",
               invitation.device.unit, request.minutes, invitation.device.id);
    if (!invitation.url.starts_with("https://")) {
        fmt::print(stderr,
                   "Without HTTPS, a phone gives the page no GPS and cannot open it out of coverage.\n");
    }
    return 0;
}

int list_crew_devices(const Arguments& arguments) {
    std::vector<Properties> rows;
    for (const access::CrewDevice& device : services::CrewEnrolment(open_workspace(arguments)).devices()) {
        rows.push_back(device.properties(clock_now()));
    }
    print_rows(rows, arguments);
    return 0;
}

int revoke_crew_device(const Arguments& arguments) {
    const Time now = clock_now();
    const access::CrewDevice device =
        services::CrewEnrolment(open_workspace(arguments)).revoke(arguments.get("ID").value(), now);
    print_rows({device.properties(now)}, arguments);
    return 0;
}

}  // namespace

Command crew_command() {
    return {"crew",
            "Invite, list and revoke the crews' phones and tablets",
            {},
            list_crew_devices,
            {{"invite",
              "Print a QR code with which one device can join a unit",
              {{"UNIT", "The unit's code", Option::required},
               {"--url", "The server's address as the phone sees it", Option::required, "URL"},
               {"--label", "Which device it is for", Option::value, "TEXT"},
               {"--minutes", "How long the code can be used (default: 15)", Option::value, "N"}},
              audited(invite_crew)},
             {"list", "List the devices and invitations", {}, list_crew_devices},
             {"revoke",
              "End an invitation, or the rights of a device",
              {{"ID", "As `didban crew` lists it", Option::required}},
              audited(revoke_crew_device)}}};
}

}  // namespace didban::cli
