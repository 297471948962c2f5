#include "api/routes.hpp"
#include "codes/explanation.hpp"

namespace didban::api {

std::vector<Route> code_routes() {
    return {{"GET", "/api/v1/codes/*", [](const http::Request& request, const Services& services) {
                 return http::Response{
                     .body = explain_as_json(parse_code(request.segments[3], services.workspace.standards))};
             }}};
}

}  // namespace didban::api
