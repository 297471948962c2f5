#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "files/import/asset_rows.hpp"
#include "registry/asset_store.hpp"

namespace didban::files {

/// What is compared to decide whether a row and a stored asset are the same thing. Values are held as
/// hashes, and 0 stands for a value that is missing.
struct Traits {
    /// The code of a stored asset.
    std::string code;
    Geometry geometry;
    std::uint64_t place = 0;
    /// Where the row was when it was imported. The asset may have been moved on the map since.
    std::uint64_t imported_place = 0;
    std::uint64_t row_hash = 0;
    /// One value for each of the compared columns.
    std::vector<std::uint64_t> values;
    /// All of `values` together.
    std::uint64_t content = 0;
    /// These are for units. The name is serial if it ends in the row's number, as «خودرو ۳» in the third row.
    bool has_serial_name = false;
    std::uint64_t content_without_name = 0;
    std::uint64_t devices = 0;
    std::uint64_t station = 0;
    std::uint64_t vehicle_class = 0;
    bool is_from_this_file = false;
    bool is_retired = false;
};

/// What a column can say of a row's identity, the strongest first.
enum class Clue { identifier, name, address, none };

/// Takes the same traits from the rows of one file and from stored assets. Columns of row numbers are left
/// out, because they change whenever a row is added or deleted.
class TraitReader {
public:
    TraitReader(registry::AssetLayer layer, const AssetRows& read,
                const std::vector<registry::Binding>& bindings, const Standards& standards);

    /// Returns what each of Traits::values can say.
    const std::vector<Clue>& clues() const { return clues_; }

    /// `usual_class` is the class of a vehicle whose row gives none.
    Traits of_row(const AssetRow& row, const std::string& usual_class) const;
    Traits of_stored(const registry::Asset& asset) const;

private:
    struct Column {
        std::string name;
        bool is_extra = false;
    };

    Traits common_traits(const registry::Asset& asset) const;

    const Standards& standards_;
    std::string file_;
    std::vector<Column> columns_;
    std::vector<Clue> clues_;
    bool has_serial_names_ = false;
    /// The hash of the devices that are now bound to each unit. It is empty if the file names no devices.
    std::map<std::string, std::uint64_t> devices_;
};

}  // namespace didban::files
