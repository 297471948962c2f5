#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <sstream>

#include "codes/calendar.hpp"
#include "decode/mapping/mapping.hpp"
#include "decode/measures.hpp"
#include "decode/nmea/sentence.hpp"
#include "decode/router.hpp"
#include "decode/topic.hpp"
#include "decode/units.hpp"
#include "util/error.hpp"
#include "util/hash.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

using Node = const toml::node&;
using Setter = std::function<void(Node)>;
using Setters = std::map<std::string, Setter, std::less<>>;

/// An error whose message already names its line.
class PlacedError : public InputError {
public:
    using InputError::InputError;
};

/// Runs `action`. If that throws InputError, the node's line and `name` are put before the message.
void placed(Node node, std::string_view name, const std::function<void()>& action) {
    try {
        action();
    } catch (const PlacedError&) {
        throw;
    } catch (const InputError& error) {
        throw PlacedError(fmt::format("line {}: {}: {}", node.source().begin.line, name, error.what()));
    }
}

void read_table(const toml::table& table, const Setters& setters) {
    for (const auto& entry : table) {
        const std::string_view key = entry.first.str();
        placed(entry.second, fmt::format("'{}'", printable(key)), [&] {
            const auto setter = setters.find(key);
            if (setter == setters.end()) {
                std::vector<std::string> names;
                std::ranges::transform(setters, std::back_inserter(names), &Setters::value_type::first);
                refuse("no such setting; {}", suggest(key, names));
            }
            setter->second(entry.second);
        });
    }
}

std::string text_of(Node node) {
    if (!node.is_string()) {
        refuse("must be text in quotes");
    }
    return node.as_string()->get();
}

double number_of(Node node) {
    const std::optional<double> number = node.value<double>();
    if (!number || !std::isfinite(*number)) {
        refuse("must be a number");
    }
    return *number;
}

double scale_of(Node node) {
    if (number_of(node) <= 0) {
        refuse("must be above 0");
    }
    return number_of(node);
}

bool flag_of(Node node) {
    if (!node.is_boolean()) {
        refuse("must be true or false");
    }
    return node.as_boolean()->get();
}

std::string pointer_of(Node node) {
    std::string pointer = text_of(node);
    if (!pointer.starts_with('/')) {
        refuse("'{}' is not a JSON pointer, such as \"/gps/lat\"", printable(pointer));
    }
    return pointer;
}

/// Reads a list. A single value counts as a list of one.
template <typename T>
std::vector<T> list_of(Node node, T (*read)(Node)) {
    if (!node.is_array()) {
        return {read(node)};
    }
    std::vector<T> items;
    for (Node item : *node.as_array()) {
        items.push_back(read(item));
    }
    return items;
}

Condition::Literal literal_of(Node node) {
    if (node.is_boolean()) {
        return flag_of(node);
    }
    return node.is_number() ? Condition::Literal(number_of(node)) : text_of(node);
}

/// `setters` are for the keys that the table may have besides those of a condition.
Condition read_condition(Node node, Setters setters) {
    Condition condition;
    if (node.is_table()) {
        setters.insert({{"at", [&](Node value) { condition.at = pointer_of(value); }},
                        {"is", [&](Node value) { condition.is = list_of(value, literal_of); }},
                        {"below", [&](Node value) { condition.below = number_of(value); }},
                        {"above", [&](Node value) { condition.above = number_of(value); }},
                        {"present", [&](Node value) { condition.present = flag_of(value); }}});
        read_table(*node.as_table(), setters);
    }
    if (condition.at.empty() ||
        (condition.is.empty() && !condition.below && !condition.above && !condition.present)) {
        refuse("a condition needs at, and one of is, below, above or present: {{ at = \"/fix\", is = 0 }}");
    }
    return condition;
}

Condition condition_of(Node node) {
    return read_condition(node, {});
}

AlarmCondition alarm_condition_of(Node node) {
    AlarmCondition alarm;
    const auto set_name = [&](Node value) { alarm.name = text_of(value); };
    alarm.condition = read_condition(node, {{"name", set_name}});
    Report trial;
    add_alarms(trial, alarm.name);
    if (!trial.alarm) {
        refuse("an alarm needs a name: {{ at = \"/button\", is = 1, name = \"sos\" }}");
    }
    return alarm;
}

std::vector<IdPart> id_of(std::string_view pattern) {
    std::vector<IdPart> parts;
    while (!pattern.empty()) {
        if (const std::size_t open = pattern.find('{'); open != 0) {
            parts.push_back({.text = std::string(pattern.substr(0, open))});
            pattern.remove_prefix(parts.back().text.size());
            continue;
        }
        const std::size_t close = pattern.find('}');
        const std::string_view inside = close == std::string_view::npos ? "" : pattern.substr(1, close - 1);
        const auto level = static_cast<std::size_t>(parse_digits(inside).value_or(0));
        if (level == 0 && !inside.starts_with('/')) {
            refuse("braces hold a level of the topic, such as {{2}}, or a JSON pointer, such as {{/imei}}");
        }
        parts.push_back({.level = level, .pointer = std::string(level == 0 ? inside : "")});
        pattern.remove_prefix(close + 1);
    }
    // As fixed text, this would give every device the same id.
    if (parts.size() == 1 && parts[0].text.starts_with('/')) {
        refuse("put a JSON pointer in braces: \"{{{}}}\"", printable(parts[0].text));
    }
    return parts;
}

Setters json_setters(Mapping& mapping) {
    const auto pointers = [](Pointers& target) -> Setter {
        return [&target](Node node) { target = list_of(node, pointer_of); };
    };
    const auto scale = [](Quantity& target) -> Setter {
        return [&target](Node node) { target.scale = scale_of(node); };
    };
    const auto conditions = [](std::vector<Condition>& target) -> Setter {
        return [&target](Node node) { target = list_of(node, condition_of); };
    };
    const auto time_zone = [&](Node node) {
        mapping.time_zone = text_of(node);
        to_wall_clock(Time(), mapping.time_zone);
    };
    return {{"records", [&](Node node) { mapping.records = pointer_of(node); }},
            {"lat", pointers(mapping.lat.at)},
            {"lon", pointers(mapping.lon.at)},
            {"lat_lon", pointers(mapping.lat_lon)},
            {"coordinate_scale", [&](Node node) { mapping.lat.scale = mapping.lon.scale = scale_of(node); }},
            {"time", pointers(mapping.time)},
            {"time_zone", time_zone},
            {"speed", pointers(mapping.speed.at)},
            {"speed_unit", [&](Node node) { mapping.kmh_per_speed_unit = kmh_per_unit(text_of(node)); }},
            {"speed_scale", scale(mapping.speed)},
            {"heading", pointers(mapping.heading.at)},
            {"heading_scale", scale(mapping.heading)},
            {"altitude", pointers(mapping.altitude.at)},
            {"altitude_scale", scale(mapping.altitude)},
            {"accuracy", pointers(mapping.accuracy.at)},
            {"accuracy_scale", scale(mapping.accuracy)},
            {"ignition", pointers(mapping.ignition)},
            {"battery", pointers(mapping.battery.at)},
            {"battery_scale", scale(mapping.battery)},
            {"alarm", pointers(mapping.alarm)},
            {"alarm_if", [&](Node node) { mapping.alarm_if = list_of(node, alarm_condition_of); }},
            {"heartbeat_if", conditions(mapping.heartbeat_if)},
            {"position_optional", [&](Node node) { mapping.position_optional = flag_of(node); }},
            {"only_if", conditions(mapping.only_if)},
            {"skip_if", conditions(mapping.skip_if)},
            {"no_fix_if", conditions(mapping.no_fix_if)},
            {"simulated_if", conditions(mapping.simulated_if)},
            {"estimated_if", conditions(mapping.estimated_if)},
            {"coarse_if", conditions(mapping.coarse_if)}};
}

/// Returns the mapping that `use` or `format` names, which the other settings then change.
Mapping starting_point(const toml::table& table) {
    Mapping mapping;
    if (const toml::node* use = table.get("use")) {
        placed(*use, "'use'", [&] {
            const std::optional<Mapping> shipped = shipped_mapping(text_of(*use));
            if (!shipped) {
                refuse("no such mapping is shipped; {}", suggest(text_of(*use), shipped_mapping_names()));
            }
            if (table.contains("format")) {
                refuse("cannot go with format");
            }
            mapping = *shipped;
        });
    } else if (const toml::node* name = table.get("format")) {
        placed(*name, "'format'", [&] {
            const std::optional<Format> format = format_named(text_of(*name));
            if (!format) {
                refuse("no such format; {}", suggest(text_of(*name), format_names()));
            }
            mapping.format = *format;
            if (format == Format::traccar) {
                mapping.id = built_in_mapping(*format).id;
            }
        });
    }
    if (table.contains("lat_lon")) {
        mapping.lat = mapping.lon = {};
    }
    return mapping;
}

void check_id_source(const Mapping& mapping) {
    if (mapping.id.empty() && mapping.format != Format::ais) {
        refuse(
            "id is missing; write id = \"{{2}}\" for the topic's second level, or a pointer: \"{{/imei}}\"");
    }
    const std::size_t levels = split(mapping.topic, '/').size();
    for (const IdPart& part : mapping.id) {
        if (part.level > levels && !mapping.topic.ends_with('#')) {
            refuse("id takes level {} of a topic that has {}", part.level, levels);
        }
        if (!part.pointer.empty() && (mapping.format == Format::nmea || mapping.format == Format::ais)) {
            refuse("sentences are not JSON, so id must come from the topic");
        }
    }
}

Mapping mapping_of(const toml::table& table) {
    Mapping mapping = starting_point(table);
    const bool has_speed_unit = table.contains("speed_unit") || !mapping.speed.at.empty();
    Setters setters = json_setters(mapping);
    if (mapping.format != Format::json) {
        for (auto& entry : setters) {
            entry.second = [](Node) { refuse("has no effect on a built-in format; leave out one of them"); };
        }
    }
    const auto topic = [&](Node node) { check_topic_filter(mapping.topic = text_of(node)); };
    setters.insert({{"use", [](Node) {}}, {"format", [](Node) {}}, {"topic", topic}, {"id", [&](Node node) {
                                                                                          mapping.id = id_of(
                                                                                              text_of(node));
                                                                                      }}});
    read_table(table, setters);

    if (mapping.topic.empty()) {
        refuse("topic is missing");
    }
    check_id_source(mapping);
    const bool joined = !mapping.lat_lon.empty();
    if (mapping.format == Format::json &&
        (mapping.lat.at.empty() != joined || mapping.lon.at.empty() != joined)) {
        refuse("give either lat and lon, or lat_lon, or a built-in format");
    }
    if (joined && table.contains("coordinate_scale")) {
        refuse("lat_lon is in degrees, and takes no coordinate_scale");
    }
    if (!mapping.speed.at.empty() && !has_speed_unit) {
        refuse("speed needs a speed_unit: km/h, m/s, knots or mph");
    }
    return mapping;
}

}  // namespace

std::vector<Mapping> parse_mappings(std::string_view toml_text, std::string_view source_name) {
    std::vector<Mapping> mappings;
    try {
        const toml::table settings = toml::parse(toml_text);
        const toml::node* tables = settings.get("mapping");
        if (tables == nullptr || (tables->is_array() && tables->as_array()->empty())) {
            return mappings;
        }
        if (!tables->is_array_of_tables()) {
            refuse("line {}: each mapping starts with [[mapping]], in double brackets",
                   tables->source().begin.line);
        }
        for (Node table : *tables->as_array()) {
            placed(table, "[[mapping]]", [&] { mappings.push_back(mapping_of(*table.as_table())); });
            // Written out again, the table has no comments, and its keys are in order.
            std::ostringstream text;
            text << toml::json_formatter(*table.as_table());
            mappings.back().digest = (stable_hash(text.str()) >> 8) | 2;
        }
    } catch (const toml::parse_error& error) {
        refuse("{}, line {}: {}", source_name, error.source().begin.line, error.description());
    } catch (const InputError& error) {
        refuse("{}, {}", source_name, error.what());
    }
    return mappings;
}

}  // namespace didban::decode
