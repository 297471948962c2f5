#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/imports/staged_imports.hpp"

namespace didban::store {

/// Keeps the road map and the index of its places. Each is one value, cut into the rows of its own table.
/// Every call belongs to the caller's transaction.
class LargeValues {
public:
    static constexpr std::string_view roads = "roads";
    static constexpr std::string_view place_index = "place_index";

    explicit LargeValues(Database& database) : database_(database) {}

    /// Returns the value of a committed import, or else the stored one. It is empty if there is none.
    std::string read(std::string_view table);

    void replace(std::string_view table, std::string_view value);

    /// Adds to `rows` the steps that replace the value.
    void prepare_replacement(std::string_view table, std::string_view value, std::vector<StagedRow>& rows);
    void apply(const StagedRow& row);

private:
    Database& database_;
};

}  // namespace didban::store
