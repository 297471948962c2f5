#include "layers/query.hpp"

#include <algorithm>
#include <charconv>

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "geo/projection.hpp"
#include "layers/box_edges.hpp"
#include "layers/filter/parser.hpp"
#include "registry/binding.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

constexpr std::size_t most_codes = 1000;
constexpr double most_tolerance_m = 10'000;

void add_codes(std::string_view text, const Standards& standards, std::vector<std::string>& codes) {
    std::vector<std::string_view> typed = split(text, ',');
    typed.push_back(text);
    for (const std::string_view one : typed) {
        // The typed text is kept too, because hospitals and zones have the operator's own codes, which match
        // as typed.
        for (const std::string& code : {registry::identify(one, standards).key, std::string(trim(one))}) {
            if (std::ranges::find(codes, code) == codes.end()) {
                codes.push_back(code);
            }
        }
        if (codes.size() > 2 * most_codes) {
            refuse("more than {} codes", most_codes);
        }
    }
}

[[noreturn]] void refuse_box(std::string_view text) {
    refuse("'{}' is not WEST,SOUTH,EAST,NORTH, such as 51.2,35.6,51.6,35.8", printable(text));
}

/// Returns the numbers of a `bbox`, without any heights.
std::array<double, 4> parse_box_edges(std::string_view text) {
    std::vector<double> edges;
    for (const std::string_view piece : split(text, ',')) {
        const std::optional<double> edge = parse_decimal(piece);
        if (!edge) {
            refuse_box(text);
        }
        edges.push_back(*edge);
    }
    const std::optional<std::array<double, 4>> flat = edges_without_heights(edges);
    if (!flat) {
        refuse_box(text);
    }
    return *flat;
}

/// People write the name of a town or a province where its code belongs, and must hear that it is no code.
bool is_persian_name(std::string_view typed) {
    const std::string key = search_key(typed);
    return !key.empty() &&
           std::ranges::all_of(key, [](char byte) { return static_cast<unsigned char>(byte) >= 0x80; });
}

void add_partial_codes(std::string_view text, const Standards& standards, LayerQuery& query) {
    constexpr std::size_t most_partial_codes = 100;
    for (const std::string_view typed : split(text, ',')) {
        if (!looks_like_partial_code(typed, standards) && !is_persian_name(typed)) {
            continue;
        }
        query.typed_partial_codes.emplace_back(trim(typed));
        if (query.typed_partial_codes.size() > most_partial_codes) {
            refuse("more than {} partial codes", most_partial_codes);
        }
        if (std::optional<PartialCode> command = try_parse_partial_code(typed, standards)) {
            query.selection.partial_codes.push_back(std::move(*command));
        }
    }
}

Box parse_box(std::string_view text) {
    const std::array<double, 4> edges = parse_box_edges(text);
    if (edges[0] > edges[2] || edges[1] > edges[3]) {
        refuse_box(text);
    }
    if (std::ranges::any_of(edges, [](double edge) { return std::abs(edge) > 1000; })) {
        refuse("'{}' is not in degrees", printable(text));
    }
    // The edges are clamped, because a map that is zoomed far out asks for more than the world.
    const auto lat = [](double edge) { return Latitude::degrees(std::clamp(edge, -90.0, 90.0)); };
    const auto lon = [](double edge) { return Longitude::degrees(std::clamp(edge, -180.0, 180.0)); };
    return {lat(edges[1]), lon(edges[0]), lat(edges[3]), lon(edges[2])};
}

Period parse_interval(std::string_view text) {
    const std::vector<std::string_view> ends = split(text, '/');
    if (ends.size() != 2) {
        const TypedTime one = parse_time(text);
        return {one.time, one.end};
    }
    const auto is_open = [](std::string_view end) { return end.empty() || end == ".."; };
    return {is_open(ends[0]) ? earliest_time : parse_time(ends[0]).time,
            is_open(ends[1]) ? latest_time : parse_time(ends[1]).end};
}

void apply(std::string_view name, std::string_view value, const Standards& standards, LayerQuery& query) {
    store::Selection& selection = query.selection;
    if (name == "code") {
        add_codes(value, standards, selection.codes);
        add_partial_codes(value, standards, query);
    } else if (name == "bbox") {
        selection.box = parse_box(value);
    } else if (name == "datetime") {
        selection.period = parse_interval(value);
    } else if (name == "from") {
        selection.period.from = parse_time(value).time;
    } else if (name == "to") {
        selection.period.to = parse_time(value).end;
    } else if (name == "quality") {
        if (value != "all" && value != "good") {
            refuse("'{}' is neither all nor good", printable(value));
        }
        query.all_qualities = value == "all";
    } else if (name == "device") {
        query.device = registry::identify(value, standards).key;
    } else if (name == "limit") {
        query.limit = whole_number(value);
        if (!query.limit) {
            refuse("'{}' is not a whole number", printable(value));
        }
    } else if (name == "state") {
        if (value != "open" && value != "closed" && value != "all") {
            refuse("'{}' is not open, closed or all", printable(value));
        }
        query.state = value;
    } else if (name == "percentile") {
        if (value != "50" && value != "90") {
            refuse("'{}' is neither 50 nor 90", printable(value));
        }
        query.percentile = value == "90" ? 90 : 50;
    } else if (name != "_") {
        refuse(
            "no such filter; there are code, bbox, datetime, from, to, quality, device, state, percentile, "
            "filter, tolerance and limit");
    }
}

void apply_feature_parameter(std::string_view name, std::string_view value, std::string_view filter_crs,
                             LayerQuery& query) {
    if (name == "filter") {
        query.filter.parts.push_back(parse_filter(value, filter_crs));
    } else if (name == "filter-crs") {
        make_shape_context(value);
    } else if (name == "filter-lang" && value != "cql2-text") {
        refuse("'{}' is not served; choose from {}", printable(value), "cql2-text");
    } else if (name == "tolerance") {
        query.tolerance_m = parse_decimal(value).value_or(-1);
        if (*query.tolerance_m < 0 || *query.tolerance_m > most_tolerance_m) {
            refuse("'{}' is not a number of metres from 0 to {}", printable(value), most_tolerance_m);
        }
    }
}

/// Puts the parameter's name before the message of a refusal.
void read_parameter(std::string_view name, const std::function<void()>& read) {
    try {
        read();
    } catch (const InputError& error) {
        refuse("{}: {}", printable(name), error.what());
    }
}

}  // namespace

LayerQuery parse_layer_query(const Parameters& parameters, const Standards& standards) {
    LayerQuery query;
    for (const auto& parameter : parameters) {
        read_parameter(parameter.first, [&] { apply(parameter.first, parameter.second, standards, query); });
    }
    std::ranges::sort(query.selection.codes);
    if (const Period period = query.selection.period; period.from > period.to) {
        refuse("the period ends at {}, before it starts at {}", to_rfc3339(period.to),
               to_rfc3339(period.from));
    }
    return query;
}

LayerQuery parse_feature_query(const Parameters& parameters, const Standards& standards) {
    Parameters plain;
    Parameters of_features;
    std::string filter_crs = Projection::uris().front();
    for (const auto& [name, value] : parameters) {
        if (name == "filter-crs") {
            filter_crs = value;
            // It is checked before the filter that uses it, so that a refusal names the right parameter.
            of_features.emplace(of_features.begin(), name, value);
        } else if (name == "filter" || name == "filter-lang" || name == "tolerance") {
            of_features.emplace_back(name, value);
        } else {
            plain.emplace_back(name, value);
        }
    }
    LayerQuery query = parse_layer_query(plain, standards);
    for (const auto& parameter : of_features) {
        read_parameter(parameter.first, [&] {
            apply_feature_parameter(parameter.first, parameter.second, filter_crs, query);
        });
    }
    return query;
}

void select_ogc_box(std::string_view text, std::string_view crs, LayerQuery& query) {
    query.selection.keeps_unplaced = true;
    read_parameter("bbox", [&] {
        const std::array<double, 4> edges = parse_box_edges(text);
        if (crs == Projection::uris().front() && edges[0] <= edges[2]) {
            query.selection.box = parse_box(text);
            return;
        }
        // The store selects by a box in degrees that holds this one, and a filter then tests the box itself.
        const FilterShape box(make_shape_context(crs), edges);
        query.selection.box = box.bounds();
        const FilterOperand geometry{.kind = FilterOperand::property, .name = geometry_property};
        query.filter.parts.push_back({FilterExpression::any_of,
                                      {{FilterExpression::is_null, {}, {geometry}},
                                       {FilterExpression::intersects,
                                        {},
                                        {geometry, {.kind = FilterOperand::shape, .geometry = box}}}}});
    });
}

std::string fix_id(fleet::UnitId unit, const fleet::Fix& fix) {
    return fmt::format("{}_{}_{}_{}", unit, epoch_ms(fix.time), fix.position.lat.e7, fix.position.lon.e7);
}

store::Selection selection_from_start(const LayerQuery& query) {
    store::Selection selection = query.selection;
    if (query.start.value_or("").empty()) {
        return selection;
    }
    const std::vector<std::string_view> parts = split(*query.start, '_');
    const auto read = [&](std::size_t index, auto& number) {
        const auto [end, error] = std::from_chars(parts[index].begin(), parts[index].end(), number);
        return error == std::errc() && end == parts[index].end();
    };
    std::int64_t milliseconds = 0;
    Position& position = selection.first_fix.position;
    if (parts.size() != 4 || !read(0, selection.first_unit) || !read(1, milliseconds) ||
        !read(2, position.lat.e7) || !read(3, position.lon.e7)) {
        refuse("'{}' is not the id of a position or a track", printable(*query.start));
    }
    selection.first_fix.time = from_epoch_ms(milliseconds);
    return selection;
}

}  // namespace didban::layers
