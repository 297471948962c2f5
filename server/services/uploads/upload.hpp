#pragma once

#include <cstdint>
#include <functional>

#include "http/message.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// The second process finds the store's address here, because any user can read a command line.
constexpr const char* upload_store_variable = "DIDBAN_UPLOAD_STORE";

std::uint64_t most_upload_bytes(const Workspace& workspace);

/// Receives the body of a request, and imports it as the request's parameters say. The file is read by a
/// second process, so a file that makes a reader crash or use up the memory cannot stop the server.
///
/// `check_cancelled` is called while that process works, and may throw to end it. Throws InputError for a
/// wrong parameter, and http::Busy if too many imports are running; both come before the body is read.
http::Response import_upload(const Workspace& workspace, const http::Request& request,
                             const std::function<void()>& check_cancelled);

}  // namespace didban::services
