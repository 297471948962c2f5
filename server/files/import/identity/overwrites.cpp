#include "files/import/identity/overwrites.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "files/import/identity/neighbours.hpp"
#include "files/import/identity/origin.hpp"
#include "registry/words.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// A smaller move is only rounding.
constexpr double least_noted_move_m = 2;

bool replaces_a_value(const Properties& given, const Properties& stored) {
    return std::ranges::any_of(given, [&](const auto& entry) {
        const Value& before = lookup(stored, entry.first);
        return !is_null(before) && before != entry.second && to_text(before) != to_text(entry.second) &&
               !registry::is_listed_word("row_number", entry.first);
    });
}

bool is_renamed(const registry::Asset& given, const registry::Asset& stored) {
    const std::string now = search_key(to_text(lookup(given.fields, "name")));
    const std::string before = search_key(to_text(lookup(stored.fields, "name")));
    return !now.empty() && !before.empty() && now != before;
}

}  // namespace

void OverwriteWatch::remember_place(const registry::Asset& stored) {
    if (!stored.retired && stored.geometry.index() != 0) {
        code_at_place_.try_emplace(place_key(stored.geometry), stored.code);
    }
}

void OverwriteWatch::check(const AssetRow& row, const registry::Asset& stored) {
    const registry::Asset& given = row.asset;
    const bool has_own_code = given.origin.empty();
    if (stored.retired) {
        retired_.add(row.number, stored.code);
        return;
    }
    const bool is_unit = given.layer == registry::AssetLayer::units;
    const bool is_moved = !is_unit && given.geometry.index() != 0 && given.geometry != stored.geometry;
    if (has_own_code) {
        if (const auto other = code_at_place_.find(is_moved ? place_key(given.geometry) : 0);
            other != code_at_place_.end() && other->second != stored.code) {
            onto_others_.add(row.number, other->second);
        }
        if (!is_moved || may_be_correction(given.geometry, stored.geometry)) {
            return;
        }
        const bool is_national =
            given.layer != registry::AssetLayer::hospitals && given.layer != registry::AssetLayer::zones;
        if (!is_national && all_digits(given.code) && is_renamed(given, stored)) {
            refuse(
                "the code {} belongs to '{}', which is somewhere else; give this row another code, or add "
                "--map code= if the column only numbers the rows",
                given.code, printable(to_text(lookup(stored.fields, "name"))));
        }
        moved_.add(row.number, stored.code);
        return;
    }
    if (is_moved && gap_m(given.geometry, stored.geometry) > least_noted_move_m) {
        moved_.add(row.number, stored.code);
    }
    // Nothing but its values shows which vehicle a row is, so even an equal row may be another vehicle.
    if (parse_origin(stored.origin).file != parse_origin(given.origin).file &&
        (is_unit || replaces_a_value(given.fields, stored.fields) ||
         replaces_a_value(given.extra, stored.extra))) {
        from_elsewhere_.add(row.number, stored.code);
    }
}

void OverwriteWatch::add_notes(std::vector<std::string>& notes) const {
    if (!onto_others_.empty()) {
        notes.push_back(
            fmt::format("these rows put their code at the place of another code, so check that the column of "
                        "codes has not slipped: {}",
                        onto_others_.text()));
    }
    if (!moved_.empty()) {
        notes.push_back(
            fmt::format("these rows move stored assets, which keep their codes: {}", moved_.text()));
    }
    if (!from_elsewhere_.empty()) {
        notes.push_back(
            fmt::format("these rows are taken for assets that are not known to come from a file of this "
                        "name, and replace their values: {}",
                        from_elsewhere_.text()));
    }
    if (!retired_.empty()) {
        notes.push_back(
            fmt::format("these rows are taken for retired assets, which stay retired: {}", retired_.text()));
    }
}

}  // namespace didban::files
