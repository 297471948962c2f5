#pragma once

#include "store/database.hpp"
#include "store/spatial_index.hpp"

namespace didban::store {

/// PostGIS keeps its own indexes and statistics, so only the searches need any code.
class PostgresSpatialIndex final : public SpatialIndex {
public:
    explicit PostgresSpatialIndex(Database& database) : database_(database) {}

    std::string box_condition(std::string_view table) const override;
    bool is_automatic() const override { return true; }
    void row_added(const std::string& /*table*/, const Box& /*bounds*/) override {}
    void row_changed(const std::string& /*table*/, std::string_view /*code*/,
                     const Box& /*bounds*/) override {}
    void flush() override {}
    void outdate_statistics() override {}
    Box extent(std::string_view table) override;

private:
    Database& database_;
};

}  // namespace didban::store
