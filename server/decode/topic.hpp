#pragma once

#include <cstddef>
#include <string_view>

namespace didban::decode {

/// Whether an MQTT filter takes the topic. Given another filter, whether it takes all that that one takes.
bool topic_matches(std::string_view filter, std::string_view topic);

/// Counts from 1. Empty past the last level.
std::string_view topic_level(std::string_view topic, std::size_t level);

/// Throws InputError for what MQTT does not allow as a filter.
void check_topic_filter(std::string_view filter);

}  // namespace didban::decode
