#pragma once

#include <functional>
#include <stop_token>
#include <string>

#include "util/time.hpp"

namespace didban::services {

/// Runs `work` and logs its failure. The same failure is logged only once, however often it repeats.
void attempt(std::string_view what, std::string& last_failure, const std::function<void()>& work);

/// Sleeps for that long, or until a stop is requested.
void pause(Duration length, const std::stop_token& stop);

}  // namespace didban::services
