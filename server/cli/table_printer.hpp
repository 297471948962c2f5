#pragma once

#include <string>
#include <vector>

#include "geo/feature.hpp"

namespace didban::cli {

/// Prints rows on standard output: in aligned columns, or as one JSON object a line.
class TablePrinter final : public FeatureSink {
public:
    explicit TablePrinter(bool as_json) : as_json_(as_json) {}

    void begin(const LayerSchema& schema) override;
    void share(std::span<const Value> values) override { shared_.assign(values.begin(), values.end()); }
    void add(const Geometry& geometry, std::span<const Value> values) override;
    void finish() override;

private:
    bool as_json_;
    std::vector<Field> fields_;
    std::vector<Value> shared_;
    std::vector<std::vector<std::string>> rows_;
};

}  // namespace didban::cli
