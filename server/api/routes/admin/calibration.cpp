#include "api/routes.hpp"
#include "api/routes/admin/json_body.hpp"
#include "services/calibration/calibration_json.hpp"

namespace didban::api {
namespace {

http::Response show_calibration(const http::Request& /*request*/, const Services& services) {
    return private_reply(services::in_force_json(services::latest_calibration(services.workspace)));
}

http::Response fit_calibration(const http::Request& request, const Services& services) {
    const services::CalibrationResult result =
        services::calibrate(services.workspace, {}, JsonBody(request, {"dry_run"}).flag("dry_run"));
    http::Response response = private_reply(services::calibration_json(result));
    response.changes_nothing = !result.is_applied;
    return response;
}

http::Response remove_calibration(const http::Request& /*request*/, const Services& services) {
    return private_reply(services::in_force_json(services::undo_calibration(services.workspace, false)));
}

}  // namespace

std::vector<Route> calibration_routes() {
    return {{"GET", "/api/v1/calibration", show_calibration, access::Role::administrator},
            {"POST", "/api/v1/calibration", fit_calibration},
            {"DELETE", "/api/v1/calibration", remove_calibration}};
}

}  // namespace didban::api
