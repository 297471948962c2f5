#include "decode/json/osmand.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "decode/json/formats.hpp"
#include "util/percent.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

/// Throws InputError for a broken escape.
QueryPairs parse_form(std::string_view form) {
    const auto unescaped = [](std::string_view text) {
        std::string spaced(text);
        std::ranges::replace(spaced, '+', ' ');
        std::optional<std::string> plain = percent_decode(spaced);
        if (!plain) {
            refuse("'{}' has a broken % escape", printable(text, 40));
        }
        return std::move(*plain);
    };
    QueryPairs pairs;
    for (const std::string_view pair : split(form, '&')) {
        if (const std::size_t equals = pair.find('='); equals != std::string_view::npos) {
            pairs.emplace_back(unescaped(pair.substr(0, equals)), unescaped(pair.substr(equals + 1)));
        }
    }
    return pairs;
}

/// Returns the value of the parameter under either name, or empty text if there is none.
std::string_view parameter(const QueryPairs& query, std::string_view name, std::string_view other = {}) {
    for (const auto& [key, value] : query) {
        if ((key == name || (!other.empty() && key == other)) && !trim(value).empty()) {
            return trim(value);
        }
    }
    return {};
}

std::optional<double> number(const QueryPairs& query, std::string_view name, std::string_view other = {}) {
    const std::string_view text = parameter(query, name, other);
    const std::optional<double> value = text.empty() ? std::nullopt : parse_decimal(text);
    if (!value && !text.empty()) {
        refuse("{} is '{}', which is not a number", name, printable(text, 40));
    }
    return value;
}

Time time_of(std::string text) {
    // An offset's '+' that the app did not escape has become a space.
    if (text.size() >= 25 && text[text.size() - 6] == ' ' && text[text.size() - 3] == ':') {
        text[text.size() - 6] = '+';
    }
    return time_from_text(text);
}

double speed_factor(const QueryPairs& query, const OsmAndOptions& options) {
    const std::string_view unit = parameter(query, "speed_unit");
    return unit.empty() ? options.kmh_per_speed_unit : kmh_per_unit(unit);
}

void read_query(const QueryPairs& query, const OsmAndOptions& options, Decoded& out) {
    const std::string_view id = parameter(query, "id", "deviceid");
    check_id(id);
    out.sender = id;
    Report report{out.sender};
    if (const std::string_view time = parameter(query, "timestamp"); !time.empty()) {
        report.time = time_of(std::string(time));
    }
    if (flag_from_text(parameter(query, "valid")) != false) {
        const std::optional<double> lat = number(query, "lat");
        const std::optional<double> lon = number(query, "lon");
        if (lat || lon) {
            require_position(report, lat, lon);
        } else if (const std::string_view location = parameter(query, "location"); !location.empty()) {
            set_position(report, location, "location");
        }
    }
    if (report.position) {
        report.speed_kmh = scaled(number(query, "speed"), speed_factor(query, options));
        report.heading = number(query, "bearing", "heading");
        report.altitude_m = number(query, "altitude");
        report.accuracy_m = unless_zero(number(query, "accuracy"));
        report.doubt = flag_from_text(parameter(query, "mock")) == true ? Doubt::simulated : Doubt::none;
    }
    add_report(out, std::move(report));
}

void read_traccar_client(std::string_view id, Json message, Decoded& out) {
    if (!message["location"].exists()) {
        refuse("location is missing");
    }
    for_each_object(message["location"], out, [&](Json location) {
        Report report{std::string(id), location["timestamp"].time()};
        if (const Json coords = location["coords"]; !coords.is_blank()) {
            require_position(report, coords["latitude"].number("latitude"),
                             coords["longitude"].number("longitude"));
            report.speed_kmh = scaled(coords["speed"].number("speed"), kmh_per_metre_a_second);
            report.heading = coords["heading"].number("heading");
            report.altitude_m = coords["altitude"].number("altitude");
            report.accuracy_m = unless_zero(coords["accuracy"].number("accuracy"));
            report.doubt = location["mock"].flag() == true ? Doubt::simulated : Doubt::none;
        }
        add_report(out, std::move(report));
    });
}

}  // namespace

Decoded decode_osmand(const QueryPairs& query, std::string_view content_type, std::string_view body,
                      const OsmAndOptions& options) {
    Decoded out;
    try {
        check_size(body);
        body = trim(without_padding(body));
        // curl labels every body as a form unless it is told otherwise, so the label alone is not enough.
        if (body.starts_with('{') ||
            (!body.empty() && ascii_lower(content_type).starts_with("application/json"))) {
            JsonParser parser;
            const Json message = parser.parse(body);
            const std::string id =
                message["device_id"].label().value_or(std::string(parameter(query, "id", "deviceid")));
            check_id(id);
            out.sender = id;
            read_traccar_client(id, message, out);
        } else {
            QueryPairs pairs = parse_form(body);
            pairs.insert(pairs.begin(), query.begin(), query.end());
            read_query(pairs, options, out);
        }
    } catch (const InputError& error) {
        add_problem(out, error.what());
    }
    return out;
}

}  // namespace didban::decode
