#pragma once

#include <cstddef>
#include <string_view>

namespace didban::decode {

/// Returns true if the MQTT filter matches the topic. If `topic` is itself a filter, it returns true if
/// `filter` matches every topic that the other matches.
bool topic_matches(std::string_view filter, std::string_view topic);

/// Returns a level of the topic, counted from 1. Returns empty text past the last level.
std::string_view topic_level(std::string_view topic, std::size_t level);

/// Throws InputError for what MQTT does not allow as a filter.
void check_topic_filter(std::string_view filter);

}  // namespace didban::decode
