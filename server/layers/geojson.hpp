#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/feature.hpp"

namespace didban {

/// Streams an RFC 7946 FeatureCollection, a feature a line. Every feature has every key, because clients
/// guess a layer's fields from its first few features.
class GeoJsonWriter final : public FeatureSink {
public:
    explicit GeoJsonWriter(std::function<void(std::string_view)> send) : send_(std::move(send)) {}

    void begin(const LayerSchema& schema) override;
    void share(std::span<const Value> values) override;
    void add(const Geometry& geometry, std::span<const Value> values) override;
    void finish() override;

private:
    std::function<void(std::string_view)> send_;
    std::string buffer_;
    std::vector<std::string> encoded_keys_;
    std::string encoded_shared_;
    std::size_t shared_count_ = 0;
    bool is_first_ = true;
};

/// The JSON Schema of one feature of the layer.
std::string feature_json_schema(const LayerSchema& schema);

}  // namespace didban
