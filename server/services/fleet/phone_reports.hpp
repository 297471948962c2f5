#pragma once

#include "services/authentication/authenticator.hpp"
#include "services/ingest/pipeline.hpp"

namespace didban::services {

/// What became of a request from a phone.
struct PhoneResult {
    enum Outcome {
        stored,
        /// Nothing in it could be used. It is in the reject log.
        rejected,
        /// It names no tracker. It is in the reject log.
        unnamed,
        /// It lacks the password of its tracker, or speaks for another one.
        denied
    };

    Outcome outcome = stored;
    /// What could not be read. It is empty if all was well.
    std::string problems;
};

/// Stores the reports of an OsmAnd request, and returns once they are synced. Throws SystemError if they
/// could not be stored.
PhoneResult take_phone_reports(const Workspace& workspace, Authenticator& authenticator, Pipeline& pipeline,
                               const http::Request& request);

}  // namespace didban::services
