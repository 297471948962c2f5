#pragma once

#include <functional>

#include "geo/projection.hpp"
#include "layers/encoding/geojson.hpp"

namespace didban::layers {

/// A box in another coordinate system. Its edges do not follow those of any box in degrees.
class ProjectedBox {
public:
    /// `text` is a `bbox` in the system that `uri` names. Throws InputError.
    ProjectedBox(std::string_view uri, std::string_view text);

    /// Returns a box in degrees that holds this one.
    Box cover() const;
    bool excludes(const Geometry& geometry) const;

private:
    Projection projection_;
    std::array<double, 4> edges_;
};

/// Encodes features until the page is full, and then notes the id of the next feature.
class FeaturePage final : public FeatureEncoder {
public:
    FeaturePage(const Projection* projection, const std::optional<ProjectedBox>& box, std::uint64_t limit)
        : FeatureEncoder({true, projection}), box_(box), limit_(limit) {}

    /// Runs `write_layer` with this page as its sink, and stops it when the page is full.
    void fill(const std::function<void(FeatureSink&)>& write_layer);

    void add(const Geometry& geometry, std::span<const Value> values) override;

    std::uint64_t count = 0;
    /// The ids of the page's first feature, and of the one after its last.
    std::string first;
    std::optional<std::string> next;

private:
    const std::optional<ProjectedBox>& box_;
    std::uint64_t limit_;
};

}  // namespace didban::layers
