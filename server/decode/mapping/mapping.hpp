#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace didban::decode {

/// `json` is any JSON that a mapping's pointers describe.
enum class Format { position, status, nmea, ais, owntracks, teltonika, traccar, gpsd, json };

/// Returns nothing for an unknown name.
std::optional<Format> format_named(std::string_view name);
std::vector<std::string> format_names();

/// JSON pointers (RFC 6901) to a value. The first one that finds a value is used.
using Pointers = std::vector<std::string>;

struct Quantity {
    Pointers at;
    double scale = 1;
};

/// A condition holds when the value at the pointer `at` passes every test that is set.
struct Condition {
    using Literal = std::variant<bool, double, std::string>;

    std::string at;
    /// The value is one of these.
    std::vector<Literal> is;
    std::optional<double> below;
    std::optional<double> above;
    std::optional<bool> present;
};

/// Raises the alarm `name` when the condition holds.
struct AlarmCondition {
    Condition condition;
    std::string name;
};

/// One piece of a device's identifier. With neither a level nor a pointer, it is `text` itself.
struct IdPart {
    std::string text;
    /// A level of the topic, from 1.
    std::size_t level = 0;
    std::string pointer;
};

/// Says how to read the messages of a topic. docs/integrator/mappings.md describes each setting.
struct Mapping {
    /// An MQTT topic filter.
    std::string topic;
    Format format = Format::json;
    std::vector<IdPart> id;

    /// The remaining members are only for Format::json. If `records` points to an array, the other pointers
    /// start from its items.
    std::string records;
    Quantity lat;
    Quantity lon;
    /// These point to both coordinates in one text, "lat,lon".
    Pointers lat_lon;
    Pointers time;
    /// The zone of times that state no offset.
    std::string time_zone = "UTC";
    Quantity speed;
    double kmh_per_speed_unit = 1;
    Quantity heading;
    Quantity altitude;
    Quantity accuracy;
    Pointers ignition;
    /// After scaling, this is in percent.
    Quantity battery;
    /// Each of these points to the names of alarms, and all of them are read.
    Pointers alarm;
    std::vector<AlarmCondition> alarm_if;
    /// A message with no coordinates at all is a heartbeat, rather than a fault.
    bool position_optional = false;
    /// All must hold, or the message is ignored.
    std::vector<Condition> only_if;
    /// In each of these lists, one condition is enough.
    std::vector<Condition> skip_if;
    std::vector<Condition> no_fix_if;
    std::vector<Condition> heartbeat_if;
    std::vector<Condition> simulated_if;
    std::vector<Condition> estimated_if;
    std::vector<Condition> coarse_if;

    /// It tells whether two nodes have the same mapping. It is 0 for a built-in topic, and otherwise over 1.
    std::uint64_t digest = 0;
};

struct MappingVersion {
    std::string topic;
    std::uint64_t digest = 0;

    bool operator==(const MappingVersion&) const = default;
};

/// Reads the [[mapping]] tables of a settings file, and ignores its other keys. Throws InputError that
/// names `source_name` and the line.
std::vector<Mapping> parse_mappings(std::string_view toml_text, std::string_view source_name);

/// Returns the names that `use` takes, which are those of the files in data/mappings.
std::vector<std::string> shipped_mapping_names();

/// Returns nothing for an unknown name.
std::optional<Mapping> shipped_mapping(std::string_view name);

}  // namespace didban::decode
