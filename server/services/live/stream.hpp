#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "services/live/live_state.hpp"

namespace didban::services {

/// Writes the server-sent events for one client. docs/integrator/stream.md describes the protocol.
class Stream {
public:
    static constexpr Duration batching_interval{100};

    /// `run` identifies this run of the server, because the steps of another run mean nothing here. `last_id`
    /// is the id of the last event that the client received, and may be empty.
    Stream(LiveState& live_state, const fleet::Rules& rules, std::string run, std::string_view last_id);

    /// Limits the units and the events to the selection's codes. Each snapshot carries the `warnings`.
    void select_codes(store::Selection selection, std::vector<std::string> warnings);

    /// Sends whatever is due, which may be nothing.
    void poll(Time now, const std::string& problem, const std::function<void(std::string_view)>& send);

private:
    LiveState& live_state_;
    const fleet::Rules& rules_;
    std::string run_;
    std::optional<std::uint64_t> step_;
    std::optional<Time> last_sent_;
    std::string problem_;
    store::Selection selection_;
    std::vector<std::string> warnings_;
};

}  // namespace didban::services
