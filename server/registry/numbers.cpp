#include "registry/numbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <span>

#include "codes/persian.hpp"
#include "registry/measures.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

std::optional<double> typed_number(const Value& typed) {
    if (const auto* whole = std::get_if<std::int64_t>(&typed)) {
        return static_cast<double>(*whole);
    }
    const auto* real = std::get_if<double>(&typed);
    return real != nullptr && std::isfinite(*real) ? std::optional(*real) : std::nullopt;
}

void replace_all(std::string& text, std::string_view word, std::string_view other) {
    for (std::size_t place = text.find(word); place != std::string::npos;
         place = text.find(word, place + other.size())) {
        text.replace(place, word.size(), other);
    }
}

/// Returns the number without its thousands separators, or nothing if they do not separate groups of three
/// digits.
std::optional<std::string> ungrouped(std::string_view whole) {
    const std::size_t first = whole.find_first_of(",.' ");
    if (first == std::string_view::npos) {
        return std::string(whole);
    }
    const std::vector<std::string_view> groups = split(whole, whole[first]);
    const std::string_view lead = groups[0].substr(groups[0].starts_with('-') ? 1 : 0);
    std::string digits(groups[0]);
    for (const std::string_view group : std::span(groups).subspan(1)) {
        if (group.size() != 3 || !all_digits(group)) {
            return std::nullopt;
        }
        digits += group;
    }
    return all_digits(lead) && lead.size() <= 3 && lead[0] != '0' ? std::optional(digits) : std::nullopt;
}

struct Quantity {
    std::string_view field;
    UsualRange usual;
    double most;
};

constexpr std::array<Quantity, 14> quantities{{{"flow_lpm", {20, 50'000}, 1e6},
                                               {"pressure_bar", {0, 100}, 100},
                                               {"reach_m", {0, 200}, 200},
                                               {"height_m", {0.5, 10}, 100},
                                               {"width_m", {0.5, 10}, 100},
                                               {"weight_t", {0.1, 100}, 500},
                                               {"water_l", {50, 100'000}, 1e6},
                                               {"crew_size", {0, 100}, 100},
                                               {"speed_limit_kmh", {0, 400}, 400},
                                               {"radius_m", {10, 100'000}, 500'000},
                                               {"speed", {0, 999}, 1e6},
                                               {"heading", {0, 360}, 360},
                                               {"altitude", {10, 15'000}, 1e6},
                                               {"accuracy", {0, 999}, 1e7}}};

}  // namespace

double parse_number(const Value& typed, UsualRange usual) {
    if (const std::optional<double> number = typed_number(typed)) {
        return *number;
    }
    const std::string original = to_text(typed);
    if (all_digits(original) && original.size() < 16) {
        return std::stod(original);
    }
    // The Persian separators are not ambiguous, so they are replaced before normalize() turns them into a
    // point and a comma.
    std::string marked = original;
    replace_all(marked, "٬", "'");
    replace_all(marked, "’", "'");
    replace_all(marked, "٫", "/");
    const std::string text(trim(normalize(marked)));

    std::optional<double> with_fraction;
    const std::size_t point = text.find_last_of(".,/");
    if (const auto whole = ungrouped(std::string_view(text).substr(0, point));
        whole && point != std::string::npos) {
        with_fraction = text.find(text[point]) == point ? parse_decimal(*whole + "." + text.substr(point + 1))
                                                        : std::nullopt;
    }
    const std::optional<std::string> digits = ungrouped(text);
    const std::optional<double> whole = digits ? parse_decimal(*digits) : std::nullopt;
    if (!with_fraction && !whole) {
        refuse("'{}' is not a number", printable(original));
    }
    if (!with_fraction || !whole) {
        return whole ? *whole : *with_fraction;
    }
    const auto is_usual = [&](double number) { return usual.least <= number && number <= usual.most; };
    if (is_usual(*whole) != is_usual(*with_fraction)) {
        return is_usual(*whole) ? *whole : *with_fraction;
    }
    if (text[point] != '.') {
        refuse("'{}' could be {} or {}; write it with a point, or with no separator", printable(original),
               *with_fraction, *whole);
    }
    return *with_fraction;
}

double parse_degrees(const Value& typed, std::string_view hemispheres) {
    if (const std::optional<double> number = typed_number(typed)) {
        return *number;
    }
    const std::string original = to_text(typed);
    if (const std::optional<double> plain = parse_decimal(original)) {
        return *plain;
    }
    std::string text = original;
    for (const char* mark :
         {"°", "º", "˚", "′", "″", "’", "”", "‘", "“", "´", "'", "\"", ":", "درجه", "دقیقه", "ثانیه"}) {
        replace_all(text, mark, " ");
    }
    text = normalize(text);
    for (const auto& [word, letter] :
         {std::pair("شمالی", "N"), {"جنوبی", "S"}, {"شرقی", "E"}, {"غربی", "W"}, {"/", "."}}) {
        replace_all(text, word, letter);
    }
    std::string_view rest = trim(text);
    const auto is_hemisphere = [&](char letter) {
        return hemispheres.find(static_cast<char>(letter & ~0x20)) != std::string_view::npos;
    };
    char side = '+';
    if (!rest.empty() && (is_hemisphere(rest.front()) || rest.front() == '-')) {
        side = rest.front();
        rest.remove_prefix(1);
    } else if (!rest.empty() && is_hemisphere(rest.back())) {
        side = rest.back();
        rest.remove_suffix(1);
    }
    std::vector<std::string_view> parts = split(rest, ' ');
    std::erase(parts, "");
    double degrees = parts.empty() || parts.size() > 3 ? NAN : 0;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        const double part = parse_decimal(parts[index]).value_or(NAN);
        const bool fits =
            part >= 0 && (index == 0 || part < 60) && (index + 1 == parts.size() || part == std::floor(part));
        degrees += fits ? part / std::pow(60, index) : NAN;
    }
    if (std::isnan(degrees)) {
        refuse("'{}' is not a {}, such as {}", printable(original),
               hemispheres == "NS" ? "latitude" : "longitude",
               hemispheres == "NS" ? "35.7 or 35°42'00\"N" : "51.4 or 51°24'00\"E");
    }
    return side == '-' || (side & ~0x20) == hemispheres[1] ? -degrees : degrees;
}

double parse_quantity(const Value& typed, std::string_view field, std::string_view heading) {
    const Quantity& quantity =
        quantities.at(std::ranges::find(quantities, field, &Quantity::field) - quantities.begin());
    // The factor is cached, because a column's heading is the same for every row.
    thread_local std::map<std::string, double> factors;
    const std::string key = fmt::format("{}\n{}", field, heading);
    auto known = factors.find(key);
    if (known == factors.end()) {
        known = factors.emplace(key, measure_in_heading(heading, field).value_or(Measure()).factor).first;
    }
    double factor = known->second;

    Value number = typed;
    if (const auto* text = std::get_if<std::string>(&typed); text != nullptr && !parse_decimal(*text)) {
        const std::string plain = normalize(*text);
        const std::size_t end = plain.find_first_not_of("0123456789.,/' -+");
        if (const auto own =
                end == std::string::npos ? std::nullopt : find_measure(plain.substr(end), field)) {
            number = plain.substr(0, end);
            factor = own->factor;
        }
    }
    const double read = parse_number(number, {quantity.usual.least / factor, quantity.usual.most / factor});
    const double value = factor == 1 ? read : std::round(read * factor * 100) / 100;
    const double least = field == "altitude" ? -1e5 : 0;
    if (value < least || value > quantity.most) {
        refuse("{} is outside {} to {}", value, least, quantity.most);
    }
    return value;
}

}  // namespace didban::registry
