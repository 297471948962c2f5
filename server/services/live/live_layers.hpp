#pragma once

#include "services/live/live_state.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Too many large queries are running. The client should try again shortly.
class TooManyQueries : public SystemError {
public:
    using SystemError::SystemError;
};

/// Writes a layer as write_layer() does, but takes the units from memory. Throws TooManyQueries if too many
/// stored layers are being read at once.
void write_live_layer(const Workspace& workspace, LiveState& live_state, const layers::Layer& layer,
                      const layers::LayerQuery& query, FeatureSink& sink);

/// Returns the layer's schema with the operator's extra columns.
LayerSchema stored_schema(const Workspace& workspace, const layers::Layer& layer);

/// Waits for a turn to run a large query, which lasts while the result is held. Throws TooManyQueries.
std::shared_ptr<void> acquire_history_slot();

}  // namespace didban::services
