#pragma once

#include <string>
#include <string_view>

#include "fleet/status/status.hpp"

namespace didban::fleet {

/// Stands in StatusEntry::device for the crews' pages. They date their messages by the server's clock and
/// send each one once, so their clock is never judged, and what they say is never a repeat.
inline constexpr UnitId crew_page_device = 0x7fffffff;

/// Whether a tracker says again what it last said itself. What others said in between does not count.
enum class Repeat {
    no,
    /// It said the same within the last few minutes.
    recent,
    /// It said the same earlier, but within a day.
    old
};

/// `last_words` holds the last signal of each device of a unit, with its time. Each log entry passes this
/// text on to the next. This adds the entry's signal to it, and forgets what is too old to matter.
Repeat note_last_word(std::string& last_words, const StatusEntry& entry, std::string_view signal);

}  // namespace didban::fleet
