#pragma once

#include "services/ingest/pipeline.hpp"
#include "store/history/history_reader.hpp"

namespace didban::services {

struct EnteredStatus {
    /// The unit's code in its canonical spelling.
    std::string code;
    store::CurrentStatus now_holds;
    /// What the dispatcher did, in words for the audit log. It never names a private code.
    std::string audit_text;

    Properties properties() const;
};

/// Sets a unit's status, or logs its radio code, on a dispatcher's word. `payload` is anything that
/// avl/ID/status takes. The unit does not count as heard. Throws NotFound for an unknown unit, and InputError
/// if any part cannot be read; nothing is stored then.
EnteredStatus enter_status(Pipeline& pipeline, const std::string& code, std::string_view payload, Time now);

}  // namespace didban::services
