#include "files/import/identity/origin.hpp"

#include <charconv>

#include "util/hash.hpp"

namespace didban::files {
namespace {

constexpr std::size_t hash_letters = 16;

std::uint64_t hash_at(std::string_view text, std::size_t start) {
    std::uint64_t hash = 0;
    if (text.size() >= start + hash_letters) {
        std::from_chars(text.data() + start, text.data() + start + hash_letters, hash, 16);
    }
    return hash;
}

std::string text_of_corner(Position corner) {
    return fmt::format("{},{}", corner.lat.e7, corner.lon.e7);
}

}  // namespace

std::string origin_text(const registry::Asset& row, std::string_view file) {
    std::uint64_t hash = 0;
    for (const Properties* values : {&row.fields, &row.extra}) {
        for (const auto& [name, value] : *values) {
            if (!is_null(value)) {
                hash += stable_hash(to_text(value), stable_hash(name));
            }
        }
    }
    if (const std::optional<Position> anchor = registry::anchor_of(row.geometry)) {
        hash = stable_hash(text_of_corner(*anchor), hash);
    }
    return fmt::format("{:016x}@{:016x}{}", hash, place_key(row.geometry), file);
}

Origin parse_origin(std::string_view text) {
    constexpr std::size_t file_start = 2 * hash_letters + 1;
    Origin origin{hash_at(text, 0)};
    if (text.size() >= file_start && text[hash_letters] == '@') {
        origin.place = hash_at(text, hash_letters + 1);
        origin.file = text.substr(file_start);
    }
    return origin;
}

std::uint64_t summable_hash(std::string_view text, std::string_view label) {
    std::uint64_t hash = stable_hash(text, stable_hash(label));
    hash = (hash ^ (hash >> 32U)) * 0x9e3779b97f4a7c15;
    return hash ^ (hash >> 29U);
}

std::uint64_t place_key(const Geometry& geometry) {
    if (const auto* point = std::get_if<Position>(&geometry)) {
        return summable_hash(text_of_corner(*point));
    }
    std::uint64_t sum = 0;
    if (const auto* area = std::get_if<MultiPolygon>(&geometry)) {
        for (const Polygon& polygon : *area) {
            for (const Line& ring : polygon) {
                // The first corner is left out, because the ring ends with it too.
                for (std::size_t index = 1; index < ring.size(); ++index) {
                    sum += summable_hash(text_of_corner(ring[index]));
                }
            }
        }
    }
    return sum;
}

}  // namespace didban::files
