#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace didban::services {

using TextWriter = std::function<void(std::string_view)>;

/// Runs `produce` on a thread of its own, and passes what it writes to `deliver` on this thread. The producer
/// never waits for a slow `deliver`, so its read transaction ends soon. An open one would stop the database
/// from emptying its write-ahead log. What `deliver` is not ready for waits, compressed, in a nameless file
/// in `folder`. An exception on either side stops both, and is thrown here.
void deliver_through_spool(const std::filesystem::path& folder,
                           const std::function<void(const TextWriter&)>& produce, const TextWriter& deliver);

}  // namespace didban::services
