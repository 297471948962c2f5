#pragma once

#include <map>
#include <string>
#include <vector>

#include "store/spatial_index.hpp"

namespace didban::store {

class Sqlite;

/// Keeps SpatiaLite's R-trees up to date. Didban's connections run no triggers, because these direct
/// statements take a third of the time. The triggers stay in the file for other programs.
class SqliteSpatialIndex final : public SpatialIndex {
public:
    explicit SqliteSpatialIndex(Sqlite& database) : database_(database) {}

    std::string box_condition(std::string_view table) const override;
    bool is_automatic() const override { return false; }
    void row_added(const std::string& table, const Box& bounds) override;
    void row_changed(const std::string& table, std::string_view code, const Box& bounds) override;
    void flush() override;
    void outdate_statistics() override;
    Box extent(std::string_view table) override;

    /// Stores the bounds of a row at once. Empty bounds take the row out of the index.
    void set_bounds(std::string_view table, std::int64_t id, const Box& bounds);

    /// Forgets the rows that wait, because their transaction is rolled back.
    void discard() { waiting_.clear(); }

private:
    struct Row {
        std::int64_t id = 0;
        Box bounds;
    };

    Sqlite& database_;
    /// The new rows of each table. They are indexed together and in a good order, which is faster.
    std::map<std::string, std::vector<Row>> waiting_;
};

}  // namespace didban::store
