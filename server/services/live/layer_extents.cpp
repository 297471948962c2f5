#include "services/live/layer_extents.hpp"

namespace didban::services {
namespace {

struct PointExtent final : FeatureSink {
    void begin(const LayerSchema& /*schema*/) override {}
    void share(std::span<const Value> /*values*/) override {}
    void finish() override {}

    void add(const Geometry& geometry, std::span<const Value> /*values*/) override {
        if (const auto* point = std::get_if<Position>(&geometry)) {
            box.extend(*point);
        }
    }

    Box box;
};

}  // namespace

Box LayerExtents::of(const layers::Layer& layer) {
    if (layer.assets && layer.assets != registry::AssetLayer::units) {
        return store_.history().extent(*layer.assets);
    }
    if (layer.schema.name == "maritime") {
        return with_points_of(layer, {});
    }
    if (!history_) {
        history_ =
            with_points_of(layers::find_layer("units"), store_.history().extent(registry::AssetLayer::units));
    }
    return *history_;
}

Box LayerExtents::with_points_of(const layers::Layer& layer, const Box& start) {
    PointExtent points;
    points.box = start;
    write_live_layer(workspace_, live_state_, layer, {}, points);
    return points.box;
}

}  // namespace didban::services
