#pragma once

#include <functional>

#include "geo/projection.hpp"
#include "layers/encoding/geojson.hpp"

namespace didban::layers {

/// Encodes features until the page is full, and then notes the id of the next feature.
class FeaturePage final : public FeatureEncoder {
public:
    FeaturePage(const Projection* projection, std::uint64_t limit)
        : FeatureEncoder({true, projection}), limit_(limit) {}

    /// Runs `write_layer` with this page as its sink, and stops it when the page is full.
    void fill(const std::function<void(FeatureSink&)>& write_layer);

    void add(const Geometry& geometry, std::span<const Value> values) override;

    std::uint64_t count = 0;
    /// The ids of the page's first feature, and of the one after its last.
    std::string first;
    std::optional<std::string> next;

private:
    std::uint64_t limit_;
};

}  // namespace didban::layers
