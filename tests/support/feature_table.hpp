#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "geo/feature.hpp"
#include "util/text.hpp"

namespace didban::test {

/// Collects the features of a layer, and checks that each has a value for every field.
struct FeatureTable : FeatureSink {
    void begin(const LayerSchema& declared) override { schema = declared; }
    void share(std::span<const Value> values) override { shared.assign(values.begin(), values.end()); }
    void finish() override { is_finished = true; }

    void add(const Geometry& /*geometry*/, std::span<const Value> own) override {
        std::vector<Value> values = shared;
        values.insert(values.end(), own.begin(), own.end());
        ASSERT_EQ(values.size(), schema.fields.size());
        rows.push_back(named(schema.fields, std::move(values)));
    }

    /// Returns a line for each feature, with the named values joined by spaces. A null is shown as "-".
    std::vector<std::string> lines(const std::vector<std::string>& names) const {
        std::vector<std::string> result;
        for (const Properties& row : rows) {
            std::vector<std::string> cells;
            for (const std::string& name : names) {
                const Value& value = lookup(row, name);
                cells.push_back(is_null(value) ? "-" : to_text(value));
            }
            result.push_back(join(cells, " "));
        }
        return result;
    }

    LayerSchema schema;
    std::vector<Value> shared;
    std::vector<Properties> rows;
    bool is_finished = false;
};

}  // namespace didban::test
