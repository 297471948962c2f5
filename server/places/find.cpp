#include "places/find.hpp"

#include <algorithm>

#include "places/coordinates/links.hpp"
#include "places/describe.hpp"
#include "places/search/search.hpp"
#include "places/shape.hpp"
#include "util/text.hpp"

namespace didban::places {
namespace {

std::vector<Result> find_by_code(const Indexes& indexes, std::string_view text) {
    std::vector<Result> results;
    for (const auto& index : indexes) {
        for (const Place* asset : index->with_code(text)) {
            const std::string& name = asset->names.front();
            results.push_back({.name = name,
                               .kind = asset->kind,
                               .position = middle_of(*asset),
                               .radius_m = std::max<double>(asset->radius_m, 20),
                               .code = asset->code,
                               .matched = {{std::string(trim(text)), name, asset->kind}}});
        }
    }
    return results;
}

/// The point stays where it was typed, and takes its name from the street beside it.
Result result_at(const Indexes& indexes, const TypedPoint& point, std::string_view text) {
    constexpr double most_described_m = 200;
    const std::string degrees =
        fmt::format("{:.6f}, {:.6f}", point.position.lat.degrees(), point.position.lon.degrees());
    Result result{.name = degrees,
                  .kind = Kind::coordinates,
                  .position = point.position,
                  .radius_m = point.radius_m,
                  .matched = {{std::string(trim(text)), degrees, Kind::coordinates}}};
    for (const Result& near : describe_point(indexes, point.position, 1)) {
        if (std::max(*near.distance_m, point.radius_m) <= most_described_m) {
            result.name = near.name;
            result.street = near.street;
            result.cross_street = near.cross_street;
        }
    }
    return result;
}

std::vector<Result> find_by_coordinates(const Indexes& indexes, const Query& query) {
    std::vector<TypedPoint> points;
    if (const std::optional<TypedPoint> linked = read_link(query.text)) {
        points.push_back(*linked);
    } else {
        points = read_coordinates(query.text, query.view);
    }
    std::vector<Result> results;
    results.reserve(points.size());
    for (const TypedPoint& point : points) {
        results.push_back(result_at(indexes, point, query.text));
    }
    // Of the UTM zones that the metres may be in, one with a street there is the likeliest.
    std::ranges::stable_sort(results, {}, [](const Result& result) { return result.street.empty(); });
    return results;
}

std::vector<Result> find_by_words(const Indexes& indexes, const Query& query) {
    std::vector<Result> results = find_by_code(indexes, query.text);
    // An operator's own code, such as 12, may also be the name of a street.
    for (Result& found : search_address(indexes, query.text, query.view, query.limit)) {
        if (found.code.empty() || std::ranges::count(results, found.code, &Result::code) == 0) {
            results.push_back(std::move(found));
        }
    }
    return results;
}

/// Searches the rest of a message whose link holds no coordinates.
std::vector<Result> find_without_link(const Indexes& indexes, const Query& query, std::string_view link) {
    Query rest = query;
    rest.text.erase(static_cast<std::size_t>(link.data() - query.text.data()), link.size());
    std::vector<Result> results = find_by_coordinates(indexes, rest);
    if (results.empty()) {
        results = find_by_words(indexes, rest);
    }
    if (results.empty()) {
        refuse(
            "this link holds no coordinates. A short link has none, and Didban never opens a link: open it "
            "on a "
            "phone, and copy the coordinates or the long link from there");
    }
    for (Result& result : results) {
        result.unmatched.emplace_back(link);
    }
    return results;
}

}  // namespace

std::vector<Result> find_places(const Indexes& indexes, const Query& query) {
    if (query.text.size() > most_query_bytes) {
        refuse("the text to find has {} bytes, and at most {} are read", query.text.size(), most_query_bytes);
    }
    if (!is_utf8(query.text)) {
        refuse("the text to find must be UTF-8");
    }
    if (trim(query.text).empty()) {
        refuse("there is no text to find");
    }
    std::vector<Result> results = find_by_coordinates(indexes, query);
    if (results.empty()) {
        if (const std::string_view link = find_link(query.text); !link.empty()) {
            results = find_without_link(indexes, query, link);
        } else {
            results = find_by_words(indexes, query);
        }
    }
    results.resize(std::min(results.size(), query.limit));
    for (Result& result : results) {
        result.area = area_at(indexes, result.position);
    }
    return results;
}

}  // namespace didban::places
