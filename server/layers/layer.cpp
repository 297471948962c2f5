#include "layers/layer.hpp"

#include "layers/closures.hpp"
#include "layers/filter/binding.hpp"
#include "layers/filter/evaluation.hpp"
#include "layers/sources.hpp"
#include "store/imports/complete_reading.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

struct LimitReached {};

/// Returns true if the layer would show a part of the import. The store shows other imports whole.
bool shows_part_of(const store::StagedImport& import, const Layer& layer, const LayerQuery& query) {
    const std::string& name = layer.schema.name;
    const bool is_report =
        std::ranges::none_of(all_layers(), [&](const Layer& other) { return other.schema.name == name; });
    if (import.layer == "positions") {
        const Period& period = query.selection.period;
        return period.from <= import.period.to && import.period.from <= period.to &&
               (is_report || name == "positions" || name == "tracks" || name == "units");
    }
    if (import.layer == "incidents") {
        return is_report || (name == "incidents" && query.state != "open");
    }
    return import.layer == "units" && name == "units";
}

/// Passes on the features that pass the filter, until the limit is reached.
class FilteredSink final : public FeatureSink {
public:
    FilteredSink(FeatureSink& sink, const LayerQuery& query)
        : sink_(sink), filter_(query.filter), left_(query.limit.value_or(UINT64_MAX)) {}

    void begin(const LayerSchema& schema) override {
        bind_filter(filter_, schema);
        sink_.begin(schema);
    }

    void share(std::span<const Value> values) override {
        if (!filter_.parts.empty()) {
            shared_values_.assign(values.begin(), values.end());
        }
        sink_.share(values);
    }

    void identify(std::string_view id) override { sink_.identify(id); }
    void finish() override { sink_.finish(); }

    void add(const Geometry& geometry, std::span<const Value> values) override {
        if (!filter_.parts.empty() && !passes_filter(filter_, {geometry, shared_values_, values})) {
            return;
        }
        if (left_-- == 0) {
            throw LimitReached();
        }
        sink_.add(geometry, values);
    }

private:
    FeatureSink& sink_;
    FilterExpression filter_;
    std::vector<Value> shared_values_;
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

void write_filtered(const LayerQuery& query, FeatureSink& sink,
                    const std::function<void(FeatureSink&)>& read) {
    FilteredSink filtered(sink, query);
    try {
        read(filtered);
    } catch (const LimitReached&) {  // NOLINT(bugprone-empty-catch): the sink has all that was asked for
    }
    filtered.finish();
}

void write_layer(const Layer& layer, const LayerContext& context, const LayerQuery& query,
                 FeatureSink& sink) {
    write_filtered(query, sink, [&](FeatureSink& filtered) {
        const auto matters = [&](const store::StagedImport& import) {
            return shows_part_of(import, layer, query);
        };
        store::read_between_imports(context.store, matters,
                                    [&] { layer.read(layer.schema, context, query, filtered); });
    });
}

}  // namespace didban::layers
