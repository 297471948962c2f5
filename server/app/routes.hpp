#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/workspace.hpp"
#include "http/message.hpp"

namespace didban {

class Board;
class DispatchDesk;
class Pipeline;

/// What a route may use. Routes run on many threads; each opens the store for itself.
struct Services {
    const Workspace& workspace;
    Pipeline& pipeline;
    Board& board;
    DispatchDesk& dispatch;
    /// Why messages are not being stored; empty when they are.
    std::function<std::string()> problem;
    std::function<std::uint64_t()> broker_restarts;
};

struct Route {
    std::string method;
    /// A `*` stands for any one segment, which the handler reads from Request::segments.
    std::string pattern;
    std::function<Response(const Request&, const Services&)> handle;
    /// If set, the route is only for requests that have this query parameter.
    std::string parameter;
};

Response answer(const Request& request, const Services& services);

/// The refusal for a request that a page from another site made through the user's browser, if it is one.
std::optional<Response> refuse_foreign_page(const Request& request);

}  // namespace didban
