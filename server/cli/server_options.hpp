#pragma once

#include "api/running_server.hpp"
#include "cli/command.hpp"

namespace didban::cli {

/// Returns the flags that `serve` and `demo` share.
std::vector<Option> server_options();
api::ServerOptions server_options_from(const Arguments& arguments);

}  // namespace didban::cli
