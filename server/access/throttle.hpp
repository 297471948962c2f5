#pragma once

#include <chrono>
#include <map>
#include <mutex>
#include <string>

namespace didban::access {

/// Slows down guessing. It counts by address, so that nobody can lock a dispatcher out from elsewhere. Safe
/// to share between threads.
class Throttle {
public:
    using Clock = std::chrono::steady_clock;

    /// Returns how long this address must wait before it tries this name, which may be zero.
    std::chrono::seconds wait(const std::string& peer, const std::string& name, Clock::time_point now);

    void note_failure(const std::string& peer, const std::string& name, Clock::time_point now);
    void note_success(const std::string& peer, const std::string& name);

private:
    struct Failures {
        int count = 0;
        Clock::time_point last;
    };

    std::mutex lock_;
    /// The key is the address and the name. The entry with an empty name counts all failures from that
    /// address.
    std::map<std::pair<std::string, std::string>, Failures> failures_;
};

}  // namespace didban::access
