#pragma once

#include <functional>
#include <string>
#include <vector>

#include "access/account.hpp"
#include "app/workspace.hpp"
#include "http/message.hpp"

namespace didban {

class Board;
class DispatchDesk;
class Feed;
class Gate;
class Housekeeper;
class Pipeline;

/// What a route may use. Routes run on many threads; each opens the store for itself.
struct Services {
    const Workspace& workspace;
    Pipeline& pipeline;
    Board& board;
    DispatchDesk& dispatch;
    Gate& gate;
    const Feed& feed;
    const Housekeeper& housekeeper;
    std::function<std::uint64_t()> broker_restarts;
};

struct Route {
    std::string method;
    /// A `*` stands for any one segment, which the handler reads from Request::segments.
    std::string pattern;
    std::function<Response(const Request&, const Services&)> handle;
    /// Unless it is set, reading takes a viewer, and anything else an administrator.
    std::optional<Role> role;
    /// If set, the route is only for requests that have this query parameter.
    std::string parameter;

    Role needs() const { return role.value_or(method == "GET" ? Role::viewer : Role::administrator); }
};

Response answer(Request request, const Services& services);

}  // namespace didban
