#include "files/import/identity/traits.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "files/import/identity/origin.hpp"
#include "registry/words.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// A smaller number is too likely to be a row's number in some list.
constexpr std::int64_t least_telling_number = 1000;

std::optional<std::int64_t> number_in(const Value& value) {
    const std::string text = to_text(value);
    return whole_number(normalize(text.ends_with(".0") ? text.substr(0, text.size() - 2) : text));
}

/// Returns true if the column holds different whole numbers with few gaps between them.
bool counts_rows(const std::vector<AssetRow>& rows, const std::string& column) {
    std::vector<std::int64_t> numbers;
    for (const AssetRow& row : rows) {
        const Value& value = lookup(row.asset.extra, column);
        if (const std::optional<std::int64_t> number = number_in(value)) {
            numbers.push_back(*number);
        } else if (!is_null(value)) {
            return false;
        }
    }
    std::ranges::sort(numbers);
    return numbers.size() > 1 && std::ranges::adjacent_find(numbers) == numbers.end() &&
           numbers.back() - numbers.front() < 2 * std::ssize(numbers);
}

/// Returns true if the first row's name ends in 1, the second's in 2, and so on.
bool names_count_rows(const std::vector<AssetRow>& rows) {
    std::int64_t expected = 0;
    return std::ranges::all_of(rows, [&](const AssetRow& row) {
        const std::string key = search_key(to_text(lookup(row.asset.fields, "name")));
        return whole_number(key.substr(key.find_last_not_of("0123456789") + 1)) == ++expected;
    });
}

Clue clue_of_field(std::string_view name) {
    if (name == "name") {
        return Clue::name;
    }
    return name == "address" ? Clue::address : Clue::none;
}

std::uint64_t hash_of_value(const Value& value, Clue clue) {
    if (is_null(value)) {
        return 0;
    }
    if (clue == Clue::none) {
        return summable_hash(to_text(value));
    }
    const std::string key = search_key(to_text(value));
    const bool is_small_number =
        clue == Clue::identifier && whole_number(key).value_or(least_telling_number) < least_telling_number;
    return key.empty() || is_small_number ? 0 : summable_hash(key);
}

std::uint64_t hash_of_class(std::string_view digits) {
    return whole_number(digits).value_or(-1) + 1;
}

}  // namespace

TraitReader::TraitReader(registry::AssetLayer layer, const AssetRows& read,
                         const std::vector<registry::Binding>& bindings, const Standards& standards)
    : standards_(standards), file_(read.file), has_serial_names_(names_count_rows(read.rows)) {
    const bool is_unit = layer == registry::AssetLayer::units;
    std::vector<std::pair<Clue, Column>> all;
    // Every row has every column of the file.
    const registry::Asset& first = read.rows.front().asset;
    for (const auto& field : first.fields) {
        all.push_back({clue_of_field(field.first), {field.first}});
    }
    for (const auto& extra : first.extra) {
        const std::string& name = extra.first;
        if (registry::is_listed_word("row_number", name) || counts_rows(read.rows, name)) {
            continue;
        }
        const bool is_identifier = std::ranges::count(read.identifier_columns, name) > 0 ||
                                   (is_unit && registry::is_listed_word("vehicle_identifier", name));
        all.push_back({is_identifier ? Clue::identifier : Clue::none, {name, true}});
    }
    std::ranges::stable_sort(all, {}, &std::pair<Clue, Column>::first);
    for (auto& [clue, column] : all) {
        clues_.push_back(clue);
        columns_.push_back(std::move(column));
    }
    if (is_unit && std::ranges::any_of(read.rows, [](const AssetRow& row) { return !row.devices.empty(); })) {
        for (const registry::Binding& binding : bindings) {
            if (binding.period.contains(latest_time - Duration(1))) {
                devices_[binding.unit] += summable_hash(binding.device);
            }
        }
    }
}

Traits TraitReader::common_traits(const registry::Asset& asset) const {
    const Origin origin = parse_origin(asset.origin);
    Traits traits{.geometry = asset.geometry,
                  .place = place_key(asset.geometry),
                  .imported_place = origin.place,
                  .row_hash = origin.row_hash,
                  .is_from_this_file = origin.file == file_};
    traits.values.reserve(columns_.size());
    for (std::size_t index = 0; index < columns_.size(); ++index) {
        const Column& column = columns_[index];
        const Value& value = lookup(column.is_extra ? asset.extra : asset.fields, column.name);
        // A station may have only one «آمبولانس», but a street has many a «شیر».
        const bool is_common = clues_[index] == Clue::name && traits.place != 0 &&
                               registry::is_listed_word("common_name", to_text(value));
        traits.values.push_back(is_common ? 0 : hash_of_value(value, clues_[index]));
        if (!is_null(value)) {
            const std::uint64_t hash = summable_hash(to_text(value), column.name);
            traits.content += hash;
            traits.content_without_name += clues_[index] == Clue::name ? 0 : hash;
        }
    }
    traits.station = hash_of_value(lookup(asset.fields, "station"), Clue::none);
    return traits;
}

Traits TraitReader::of_row(const AssetRow& row, const std::string& usual_class) const {
    Traits traits = common_traits(row.asset);
    traits.has_serial_name = has_serial_names_;
    for (const std::string& device : row.devices) {
        traits.devices += summable_hash(registry::identify(device, standards_).key);
    }
    traits.vehicle_class = hash_of_class(row.class_digits.empty() ? usual_class : row.class_digits);
    return traits;
}

Traits TraitReader::of_stored(const registry::Asset& asset) const {
    Traits traits = common_traits(asset);
    traits.code = asset.code;
    traits.is_retired = asset.retired;
    if (const auto bound = devices_.find(asset.code); bound != devices_.end()) {
        traits.devices = bound->second;
    }
    if (const std::size_t star = asset.code.find('*'); star != std::string::npos) {
        traits.vehicle_class = hash_of_class(asset.code.substr(star + 1, 3));
    }
    return traits;
}

}  // namespace didban::files
