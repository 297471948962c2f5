#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "services/live/live_state.hpp"

namespace didban::services {

/// One client's server-sent events; docs/stream.md has the protocol.
class Stream {
public:
    static constexpr Duration batching_interval{100};

    /// `run` tells this run of the server from others, whose steps mean nothing here. `last_id` may be empty.
    Stream(LiveState& live_state, const fleet::Rules& rules, std::string run, std::string_view last_id);

    /// Sends whatever is due, which may be nothing.
    void poll(Time now, const std::string& problem, const std::function<void(std::string_view)>& send);

private:
    LiveState& live_state_;
    const fleet::Rules& rules_;
    std::string run_;
    std::optional<std::uint64_t> step_;
    std::optional<Time> last_sent_;
    std::string problem_;
};

}  // namespace didban::services
