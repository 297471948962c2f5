#pragma once

#include "app/routes.hpp"

namespace didban {

/// The refusal for a request that names another host, or that a foreign page made. `route` may be null.
std::optional<Response> refuse_stranger(const Request& request, const Route* route, const Services& services);

/// Runs `handle` if the visitor has the role, and records what it changed.
Response admit(Request& request, Role needed, const Services& services,
               const std::function<Response()>& handle);

/// Keeps other sites from framing, embedding or keeping the reply.
void shield(Response& response);

}  // namespace didban
