#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "geo/feature.hpp"
#include "geo/projection.hpp"
#include "util/json_writer.hpp"

namespace didban::layers {

/// Appends GeoJSON features to a string, separated by commas. Every feature has every key, because clients
/// guess a layer's fields from its first few features.
class FeatureEncoder : public FeatureSink {
public:
    struct Style {
        bool with_ids = false;
        /// If this is null, coordinates are written as longitude and latitude.
        const Projection* projection = nullptr;
        std::string_view separator = ",";
    };

    explicit FeatureEncoder(const Style& style) : style_(style) {}

    void begin(const LayerSchema& schema) override;
    void share(std::span<const Value> values) override;
    void identify(std::string_view id) override { id_ = id; }
    void add(const Geometry& geometry, std::span<const Value> values) override;
    void finish() override {}

    /// The text that has been encoded so far. The owner may add to it or empty it between features.
    std::string text;

protected:
    const std::string& id() const { return id_; }

private:
    Style style_;
    std::vector<std::string> encoded_keys_;
    std::string encoded_shared_;
    std::size_t shared_count_ = 0;
    std::string id_;
    bool is_first_ = true;
};

/// Streams an RFC 7946 FeatureCollection, with one feature on each line.
class GeoJsonWriter final : public FeatureEncoder {
public:
    explicit GeoJsonWriter(std::function<void(std::string_view)> send, std::vector<std::string> warnings = {})
        : FeatureEncoder({.separator = ",\n"}), send_(std::move(send)), warnings_(std::move(warnings)) {}

    void begin(const LayerSchema& schema) override;
    void add(const Geometry& geometry, std::span<const Value> values) override;
    void finish() override;

private:
    std::function<void(std::string_view)> send_;
    std::vector<std::string> warnings_;
};

/// Writes the members `warnings` and `warnings_fa` of an open object, unless there are no warnings.
void write_warnings(JsonWriter& json, const std::vector<std::string>& warnings);

}  // namespace didban::layers
