#pragma once

#include <filesystem>
#include <functional>

namespace didban::services {

/// From now on, run_reader() in this process reaches only that folder and the system's libraries and their
/// data. Call it before any other thread starts.
void confine_readers_to(const std::filesystem::path& folder);

/// Runs a file's reader. After confine_readers_to(), it runs on a thread of its own, for which the kernel
/// refuses every new socket, and every other file if it has Landlock. The readers themselves follow no
/// outside reference; this is for one that a library has and that nobody has thought of.
void run_reader(const std::function<void()>& read);

}  // namespace didban::services
