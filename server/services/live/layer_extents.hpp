#pragma once

#include <optional>

#include "services/live/live_layers.hpp"

namespace didban::services {

/// Finds the boxes that layers cover. Make one for each request, since it remembers what it has read.
class LayerExtents {
public:
    LayerExtents(const Workspace& workspace, LiveState& live_state)
        : workspace_(workspace), live_state_(live_state), store_(workspace.open_store()) {}

    /// Returns the box around the layer's features, which is empty if there are none. The units and the
    /// layers of history share one box, around the stored fixes and the present positions. Throws
    /// TooManyQueries as write_live_layer() does.
    Box of(const layers::Layer& layer);

private:
    /// Returns `start`, extended to include the layer's points.
    Box with_points_of(const layers::Layer& layer, const Box& start);

    const Workspace& workspace_;
    LiveState& live_state_;
    store::Store store_;
    std::optional<Box> history_;
};

}  // namespace didban::services
