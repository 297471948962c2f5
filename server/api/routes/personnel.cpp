#include "api/routes.hpp"
#include "codes/persian.hpp"
#include "decode/json/request.hpp"
#include "registry/fields.hpp"
#include "registry/lookup.hpp"
#include "services/crew/crew_service.hpp"
#include "services/personnel/personnel_register.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

services::PersonnelRegister register_of(const http::Request& request, const Services& services) {
    return {services.workspace, request.actor};
}

http::Response person_response(const registry::Person& person, int status = 200) {
    return {.status = status, .body = to_json(person.properties())};
}

/// A client may send back what it read, so the read-only members are ignored.
registry::PersonEdit read_person_edit(const http::Request& request) {
    registry::PersonEdit edit;
    for (const auto& [name, value] : decode::parse_json_request(request.body).values) {
        if (name == "code") {
            edit.code = to_text(value);
        } else if (name == "name") {
            edit.name = to_text(value);
        } else if (name == "named_rank") {
            edit.rank = to_text(value);
        } else if (name == "phone") {
            edit.phone = to_text(value);
        } else if (name != "rank" && name != "layer" && name != "retired") {
            refuse("'{}' is not known here; give code, name, named_rank and phone", printable(name));
        }
    }
    return edit;
}

http::Response search_personnel(const http::Request& request, const Services& services) {
    const std::optional<std::string> typed_limit = request.parameter("limit");
    const double limit = typed_limit ? parse_decimal(*typed_limit).value_or(0) : registry::usual_search_limit;
    if (limit < 1 || limit > registry::largest_search_limit) {
        refuse("'limit' must be a number from 1 to {}", registry::largest_search_limit);
    }
    const services::PersonMatches matches =
        register_of(request, services)
            .search(request.parameter("q").value_or(""), static_cast<std::size_t>(limit));
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object()
        .member("count", static_cast<std::int64_t>(matches.count))
        .key("personnel")
        .begin_array();
    for (const registry::Person& person : matches.people) {
        json.object(person.properties());
    }
    json.end_array().end_object();
    return response;
}

http::Response show_person(const http::Request& request, const Services& services) {
    return person_response(register_of(request, services).find(request.segments[3]));
}

http::Response add_person(const http::Request& request, const Services& services) {
    const registry::Person person = register_of(request, services).create(read_person_edit(request));
    http::Response response = person_response(person, 201);
    response.headers.emplace_back("Location", "/api/v1/personnel/" + person.code);
    return response;
}

http::Response edit_person(const http::Request& request, const Services& services) {
    return person_response(
        register_of(request, services).edit(request.segments[3], read_person_edit(request)));
}

http::Response retire_person(const http::Request& request, const Services& services) {
    return person_response(register_of(request, services).set_retired(request.segments[3], true));
}

http::Response restore_person(const http::Request& request, const Services& services) {
    return person_response(register_of(request, services).set_retired(request.segments[3], false));
}

http::Response show_unit_crew(const http::Request& request, const Services& services) {
    return {.body = services.crews.crew_json(request.segments[3])};
}

http::Response sign_on_crew(const http::Request& request, const Services& services) {
    const Properties body = decode::parse_json_request(request.body).values;
    if (body.size() != 1 || body.front().first != "crew") {
        refuse("give crew, a list of personnel codes; an empty list signs everybody off");
    }
    services.crews.sign_on(request.segments[3], registry::split_list(to_text(body.front().second)),
                           clock_now());
    return show_unit_crew(request, services);
}

http::Response show_incident_personnel(const http::Request& request, const Services& services) {
    return {.body = services.crews.personnel_json(request.segments[3])};
}

}  // namespace

std::vector<Route> personnel_routes() {
    return {{"GET", "/api/v1/personnel", search_personnel, access::Role::dispatcher},
            {"POST", "/api/v1/personnel", add_person},
            {"GET", "/api/v1/personnel/*", show_person, access::Role::dispatcher},
            {"PATCH", "/api/v1/personnel/*", edit_person},
            {"DELETE", "/api/v1/personnel/*", retire_person},
            {"POST", "/api/v1/personnel/*/restore", restore_person},
            {"GET", "/api/v1/units/*/crew", show_unit_crew, access::Role::dispatcher},
            {"PUT", "/api/v1/units/*/crew", sign_on_crew, access::Role::dispatcher},
            {"GET", "/api/v1/incidents/*/personnel", show_incident_personnel, access::Role::dispatcher}};
}

}  // namespace didban::api
