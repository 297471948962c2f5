#include "services/maintenance/background_work.hpp"

#include <spdlog/spdlog.h>

#include <condition_variable>
#include <utility>

namespace didban::services {

void attempt(std::string_view what, std::string& last_failure, const std::function<void()>& work) {
    try {
        work();
        last_failure.clear();
    } catch (const std::exception& error) {
        if (std::exchange(last_failure, error.what()) != error.what()) {
            spdlog::error("{}: {}", what, error.what());
        }
    }
}

void pause(Duration length, const std::stop_token& stop) {
    std::mutex lock;
    std::unique_lock held(lock);
    std::condition_variable_any().wait_for(held, stop, length, [] { return false; });
}

}  // namespace didban::services
