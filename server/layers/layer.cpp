#include "layers/layer.hpp"

#include "layers/closures.hpp"
#include "layers/sources.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

struct LimitReached {};

class LimitedSink final : public FeatureSink {
public:
    LimitedSink(FeatureSink& sink, std::uint64_t limit) : sink_(sink), left_(limit) {}

    void begin(const LayerSchema& schema) override { sink_.begin(schema); }
    void share(std::span<const Value> values) override { sink_.share(values); }
    void identify(std::string_view id) override { sink_.identify(id); }
    void finish() override { sink_.finish(); }

    void add(const Geometry& geometry, std::span<const Value> values) override {
        if (left_-- == 0) {
            throw LimitReached();
        }
        sink_.add(geometry, values);
    }

private:
    FeatureSink& sink_;
    std::uint64_t left_;
};

}  // namespace

const std::vector<Layer>& all_layers() {
    static const std::vector<Layer> layers{asset_layer(registry::AssetLayer::stations),
                                           asset_layer(registry::AssetLayer::hydrants),
                                           asset_layer(registry::AssetLayer::hospitals),
                                           asset_layer(registry::AssetLayer::zones),
                                           units_layer(),
                                           positions_layer(),
                                           tracks_layer(),
                                           events_layer(),
                                           maritime_layer(),
                                           incidents_layer(),
                                           coverage_layer(),
                                           places_layer(),
                                           closures_layer()};
    return layers;
}

const Layer& find_layer(std::string_view name) {
    std::vector<std::string> names;
    for (const Layer& layer : all_layers()) {
        if (layer.schema.name == name) {
            return layer;
        }
        names.push_back(layer.schema.name);
    }
    refuse("there is no layer '{}'; the layers are {}", printable(name), join(names, ", "));
}

void write_layer(const Layer& layer, const LayerContext& context, const LayerQuery& query,
                 FeatureSink& sink) {
    LimitedSink limited(sink, query.limit.value_or(UINT64_MAX));
    try {
        context.store.read([&] { layer.read(layer.schema, context, query, limited); });
    } catch (const LimitReached&) {  // NOLINT(bugprone-empty-catch): the sink has all that was asked for
    }
    limited.finish();
}

}  // namespace didban::layers
