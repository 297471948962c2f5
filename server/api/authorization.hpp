#pragma once

#include "api/routes.hpp"

namespace didban::api {

/// Returns a refusal if the request names another host or was made by another site's page. `route` may be
/// null.
std::optional<http::Response> refuse_foreign_request(const http::Request& request, const Route* route,
                                                     const Services& services);

/// Runs `handle` if the user may use the route, and records any change in the audit log.
http::Response authorize(http::Request& request, const Route& route, const Services& services,
                         const std::function<http::Response()>& handle);

/// Keeps other sites from framing, embedding or keeping the reply.
void add_security_headers(http::Response& response);

}  // namespace didban::api
