#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

// Runs PostgreSQL's own programs, which are found in PATH. No password is put on their command lines.
namespace didban::store {

using ByteSink = std::function<void(std::string_view)>;
/// Passes all its bytes to the sink.
using ByteSource = std::function<void(const ByteSink&)>;

/// Returns the program's major version. Throws SystemError that says what to install if the program is
/// missing or older than `least`.
int expect_tool(const std::string& program, int least);

/// These two connect the program to the database at `url`. They throw SystemError with its message if it
/// fails. If the sink or the source throws, the program is killed.
void run_pg_dump(const std::string& url, std::vector<std::string> options, const ByteSink& output);
void run_pg_restore(const std::string& url, std::vector<std::string> options, const ByteSource& input);

}  // namespace didban::store
