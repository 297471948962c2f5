#include "app/routes.hpp"
#include "codes/explanation.hpp"

namespace didban {

std::vector<Route> code_routes() {
    return {{"GET", "/api/v1/codes/*", [](const Request& request, const Services& services) {
                 return Response{
                     .body = explain_as_json(parse_code(request.segments[3], services.workspace.standards))};
             }}};
}

}  // namespace didban
