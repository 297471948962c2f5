#include "services/fleet/devices.hpp"

#include "api/routes.hpp"
#include "api/routes/admin/json_body.hpp"
#include "codes/messages.hpp"
#include "services/authentication/tracker_credentials.hpp"
#include "services/workspace/scratch_folder.hpp"
#include "store/messages/reject_log.hpp"
#include "util/file.hpp"
#include "util/json_writer.hpp"

namespace didban::api {
namespace {

constexpr std::size_t usual_rejects = 100;

http::Response list_unassigned(const http::Request& /*request*/, const Services& services) {
    return private_list("devices", services::unassigned_devices(services.workspace));
}

http::Response list_rejects(const http::Request& request, const Services& services) {
    std::vector<Properties> rows = services::latest_rejects(
        services.workspace, count_parameter(request, "limit", usual_rejects, store::RejectLog::most_rejects));
    for (Properties& row : rows) {
        assign(row, "reason_fa", translate_message(to_text(lookup(row, "reason"))));
    }
    return private_list("rejects", rows);
}

http::Response list_credentials(const http::Request& /*request*/, const Services& services) {
    return private_list("credentials", services::describe_tracker_credentials(services.workspace));
}

http::Response issue_credentials(const http::Request& request, const Services& services) {
    const JsonBody body(request, {"device", "publish", "read", "certificate", "replace"});
    const services::ScratchFolder scratch(services.workspace);
    services::TrackerRequest wanted{.device = body.required("device"),
                                    .publishes = body.list("publish"),
                                    .reads = body.list("read"),
                                    .replace = body.flag("replace")};
    if (body.flag("certificate")) {
        wanted.certificate_folder = scratch.path();
    }
    const services::TrackerLogin login = services::add_tracker_credentials(services.workspace, wanted);
    Properties reply{{"username", login.username}, {"password", login.password}, {"first", login.is_first}};
    if (wanted.certificate_folder) {
        reply.emplace_back("certificate", read_file(scratch.path() / "tracker.crt"));
        reply.emplace_back("key", read_file(scratch.path() / "tracker.key"));
    }
    http::Response response = private_reply(to_json(reply), 201);
    response.subject = login.username;
    return response;
}

http::Response revoke_credentials(const http::Request& request, const Services& services) {
    services::revoke_tracker_credentials(services.workspace, request.segments[3]);
    return private_reply("{}");
}

}  // namespace

std::vector<Route> device_routes() {
    return {{"GET", "/api/v1/devices", list_unassigned, access::Role::administrator},
            {"GET", "/api/v1/rejects", list_rejects, access::Role::administrator},
            {"GET", "/api/v1/credentials", list_credentials, access::Role::administrator},
            {"POST", "/api/v1/credentials", issue_credentials},
            {"DELETE", "/api/v1/credentials/*", revoke_credentials}};
}

}  // namespace didban::api
