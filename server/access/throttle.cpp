#include "access/throttle.hpp"

#include <algorithm>

namespace didban::access {
namespace {

using namespace std::chrono_literals;

constexpr int free_tries_a_name = 5;
constexpr int free_tries_an_address = 30;
constexpr std::chrono::seconds first_wait = 5s;
constexpr std::chrono::seconds longest_wait = 5min;
constexpr std::chrono::seconds memory = 15min;
constexpr std::size_t most_remembered = 10'000;

}  // namespace

std::chrono::seconds Throttle::wait(const std::string& peer, const std::string& name, Clock::time_point now) {
    const std::scoped_lock lock(lock_);
    std::chrono::seconds longest{};
    for (const auto& [who, free_tries] :
         {std::pair("=" + name, free_tries_a_name), {"", free_tries_an_address}}) {
        if (const auto found = failures_.find({peer, who});
            found != failures_.end() && found->second.count >= free_tries) {
            const auto pause =
                std::min(longest_wait, first_wait * (1 << std::min(found->second.count - free_tries, 8)));
            longest =
                std::max(longest, std::chrono::ceil<std::chrono::seconds>(found->second.last + pause - now));
        }
    }
    return longest;
}

void Throttle::note_failure(const std::string& peer, const std::string& name, Clock::time_point now) {
    const std::scoped_lock lock(lock_);
    for (const std::string& who : {"=" + name, std::string()}) {
        Failures& failures = failures_[{peer, who}];
        failures = {now - failures.last > memory ? 1 : failures.count + 1, now};
    }
    while (failures_.size() > most_remembered) {
        failures_.erase(
            std::ranges::min_element(failures_, {}, [](const auto& entry) { return entry.second.last; }));
    }
}

void Throttle::note_success(const std::string& peer, const std::string& name) {
    const std::scoped_lock lock(lock_);
    failures_.erase({peer, "=" + name});
}

}  // namespace didban::access
