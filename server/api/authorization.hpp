#pragma once

#include "api/routes.hpp"

namespace didban::api {

/// The refusal for a request that names another host, or that a foreign page made. `route` may be null.
std::optional<http::Response> refuse_foreign_request(const http::Request& request, const Route* route,
                                                     const Services& services);

/// Runs `handle` if the visitor has the role, and records what it changed.
http::Response authorize(http::Request& request, access::Role needed, const Services& services,
                         const std::function<http::Response()>& handle);

/// Keeps other sites from framing, embedding or keeping the reply.
void add_security_headers(http::Response& response);

}  // namespace didban::api
