#pragma once

#include "services/workspace/workspace.hpp"

namespace didban::services {

struct RadioLog {
    /// The unit's code in its canonical spelling.
    std::string code;
    /// The messages, the newest first.
    std::vector<Properties> messages;
    int private_codes = 0;
};

/// Returns what a unit said in the period, private codes included. The caller must audit the reading before
/// it shows them. Throws NotFound.
RadioLog read_radio_log(const Workspace& workspace, const std::string& typed_code, Period period,
                        std::size_t limit);

}  // namespace didban::services
