#pragma once

#include <functional>
#include <string>
#include <vector>

#include "access/account.hpp"
#include "http/message.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {
class LiveState;
class DispatchService;
class CrewService;
class IngestLoop;
class Authenticator;
class Maintenance;
class Pipeline;
class PlaceService;
}  // namespace didban::services

namespace didban::api {

/// The services that a route may use. Routes run on many threads at once.
struct Services {
    const services::Workspace& workspace;
    services::Pipeline& pipeline;
    services::LiveState& live_state;
    services::DispatchService& dispatch;
    services::CrewService& crews;
    services::PlaceService& places;
    services::Authenticator& authenticator;
    const services::IngestLoop& ingest_loop;
    const services::Maintenance& maintenance;
    std::function<std::uint64_t()> broker_restarts;
};

struct Route {
    std::string method;
    /// A `*` stands for any one segment, which the handler reads from Request::segments.
    std::string pattern;
    std::function<http::Response(const http::Request&, const Services&)> handle;
    /// The role that the route needs. If it is not set, GET needs a viewer and other methods need an
    /// administrator.
    std::optional<access::Role> role;
    /// If set, the route is only for requests that have this query parameter.
    std::string parameter;
    /// The limited roles, crew and inspector, that may use the route too.
    std::vector<access::Role> also;

    access::Role needs() const {
        return role.value_or(method == "GET" ? access::Role::viewer : access::Role::administrator);
    }
    bool allows(access::Role held) const;
};

/// Returns the route, opened to these limited roles too.
Route also_for(std::vector<access::Role> roles, Route route);

http::Response answer(http::Request request, const Services& services);

}  // namespace didban::api
