#include "services/workspace/settings.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <functional>

#include "codes/persian.hpp"
#include "registry/binding.hpp"
#include "util/file.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

using Setter = std::function<void(const toml::node&)>;
using Setters = std::map<std::string, Setter>;

/// An error whose message already names the line.
class ErrorWithLine : public InputError {
public:
    using InputError::InputError;
};

double number_in(const toml::node& node, double least, double most) {
    const auto text = node.value<std::string>();
    const std::optional<double> number = text ? parse_decimal(*text) : node.value<double>();
    if (!number || !(*number >= least && *number <= most)) {
        refuse("must be a number from {} to {}", least, most);
    }
    return *number;
}

std::string text_of(const toml::node& node) {
    if (!node.is_string()) {
        refuse("must be text in quotes");
    }
    return *node.value<std::string>();
}

const toml::table& table_of(const toml::node& node) {
    if (!node.is_table()) {
        refuse("must be a [section]");
    }
    return *node.as_table();
}

Setter text(std::string& target) {
    return [&target](const toml::node& node) { target = text_of(node); };
}

Setter texts(std::vector<std::string>& target) {
    return [&target](const toml::node& node) {
        if (!node.is_array()) {
            refuse("must be a list, such as [\"a\", \"b\"]");
        }
        std::ranges::transform(*node.as_array(), std::back_inserter(target), text_of);
    };
}

Setter flag(bool& target) {
    return [&target](const toml::node& node) {
        if (!node.is_boolean()) {
            refuse("must be true or false");
        }
        target = *node.value<bool>();
    };
}

Setter number(double& target, double least, double most) {
    return [=, &target](const toml::node& node) { target = number_in(node, least, most); };
}

Setter duration(Duration& target, Duration unit, double least, double most) {
    return [=, &target](const toml::node& node) {
        target = std::chrono::round<Duration>(unit * number_in(node, least, most));
    };
}

Setter seconds(Duration& target) {
    return duration(target, std::chrono::seconds(1), 1, 86'400);
}

Setter seconds_or_zero(Duration& target) {
    return duration(target, std::chrono::seconds(1), 0, 86'400);
}

void read_section(const toml::table& table, const Setters& setters) {
    for (const auto& [key, node] : table) {
        try {
            const auto setter = setters.find(std::string(key.str()));
            if (setter == setters.end()) {
                std::vector<std::string> names;
                std::ranges::transform(setters, std::back_inserter(names), &Setters::value_type::first);
                refuse("is not a setting here; {}", suggest(key.str(), names));
            }
            setter->second(node);
        } catch (const ErrorWithLine&) {
            throw;
        } catch (const InputError& error) {
            throw ErrorWithLine(
                fmt::format("line {}: '{}' {}", key.source().begin.line, printable(key.str()), error.what()));
        }
    }
}

Setter section(Setters setters) {
    return [setters = std::move(setters)](const toml::node& node) { read_section(table_of(node), setters); };
}

void read_devices(const toml::node& devices, Settings& settings) {
    const Standards standards;
    for (const auto& [name, node] : table_of(devices)) {
        const std::string key = registry::identify(name.str(), standards).key;
        const auto clock_ahead = [&](const toml::node& minutes) {
            duration(settings.rules.clock_offsets[key], std::chrono::minutes(1), -1440, 1440)(minutes);
        };
        const auto speed_unit = [&](const toml::node& unit) {
            const std::string& chosen = settings.speed_units[key] = text_of(unit);
            if (chosen != "knots" && chosen != "m/s" && chosen != "km/h") {
                refuse("must be knots, m/s or km/h");
            }
        };
        if (!node.is_table()) {
            refuse("holds a section for each device, such as [devices.\"M-6073\"]");
        }
        read_section(*node.as_table(), {{"clock_ahead_min", clock_ahead}, {"speed_unit", speed_unit}});
    }
}

Setters setters_of(Settings& settings) {
    fleet::Rules& rules = settings.rules;
    fleet::DispatchRules& dispatch = rules.dispatch;
    Setters road_speeds;
    for (std::size_t index = 0; index < routing::road_classes.size(); ++index) {
        road_speeds[std::string(routing::road_classes[index].name)] =
            number(dispatch.road_kmh[index], 1, 200);
    }
    const auto tile_url = [&](const toml::node& node) {
        const std::string& url = settings.tile_url = text_of(node);
        const bool is_template = (url.starts_with("http://") || url.starts_with("https://")) &&
                                 url.find("{z}") != std::string::npos;
        if (!url.empty() && (!is_template || url.find_first_of(" \r\n;'\"") != std::string::npos)) {
            refuse("must be an address such as https://tiles.example/{{z}}/{{x}}/{{y}}.png");
        }
    };
    const auto edition = [&](const toml::node& node) {
        const double year = number_in(node, 0, 9999);
        if (year != 1398 && year != 1402) {
            refuse("must be 1398 or 1402");
        }
        settings.edition = year == 1398 ? Edition::y1398 : Edition::y1402;
    };
    return {
        {"edition", edition},
        {"http", section({{"listen", text(settings.http_listen)},
                          {"hosts", texts(settings.hosts)},
                          {"upload_mb", number(settings.upload_mb, 0, 4096)},
                          {"session_days", duration(settings.session, std::chrono::days(1), 0.01, 400)}})},
        {"tls", section({{"certificate", text(settings.tls_certificate)},
                         {"key", text(settings.tls_key)},
                         {"tracker_authority", text(settings.tracker_authority)}})},
        {"store", text(settings.store_url)},
        {"cluster", section({{"share", text(settings.share)},
                             {"regions", text(settings.regions)},
                             {"except_regions", text(settings.except_regions)}})},
        {"retention", section({{"days", duration(settings.retention, std::chrono::days(1), 0, 36'500)},
                               {"archive", text(settings.archive_folder)}})},
        {"inspections", section({{"interval_days",
                                  duration(settings.inspection_interval, std::chrono::days(1), 1, 36'500)}})},
        {"limits",
         section({{"unregistered", number(rules.most_unregistered, 0, 1e7)},
                  {"forget_after_days", duration(settings.forget_after, std::chrono::days(1), 0, 36'500)},
                  {"least_free_mb", number(settings.least_free_mb, 0, 1e9)}})},
        {"mqtt", section({{"listen", text(settings.mqtt_listen)},
                          {"program", text(settings.broker_program)},
                          {"broker", text(settings.broker_url)},
                          {"ca_file", text(settings.broker_ca_file)},
                          {"password_file", text(settings.broker_password_file)},
                          {"tls_listen", text(settings.mqtt_tls_listen)},
                          {"certificate_listen", text(settings.mqtt_certificate_listen)},
                          {"receipts", flag(settings.sends_receipts)},
                          {"client_id", text(settings.client_id)}})},
        {"map", section({{"tile_url", tile_url}, {"attribution", text(settings.tile_attribution)}})},
        {"tracks",
         section({{"gap_s", seconds(rules.track_gap)}, {"stale_after_s", seconds(rules.stale_after)}})},
        {"quality", section({{"worst_accuracy_m", number(rules.worst_accuracy_m, 1, 1e7)},
                             {"fastest_ground_kmh", number(rules.fastest_ground_kmh, 1, 1e6)},
                             {"fastest_water_kmh", number(rules.fastest_water_kmh, 1, 1e6)},
                             {"fastest_air_kmh", number(rules.fastest_air_kmh, 1, 1e6)}})},
        {"events", section({{"silent_after_s", seconds(rules.silent_after)},
                            {"speed_limit_kmh", number(rules.speed_limit_kmh, 1, 1e6)},
                            {"base_radius_m", number(rules.base_radius_m, 10, 5000)},
                            {"hospital_radius_m", number(rules.hospital_radius_m, 10, 5000)},
                            {"exit_margin_m", number(rules.exit_margin_m, 0, 1000)}})},
        {"timers", section({{"no_answer_s", seconds_or_zero(rules.timers.no_answer)},
                            {"not_set_out_s", seconds_or_zero(rules.timers.not_set_out)},
                            {"on_scene_ems_s", seconds_or_zero(rules.timers.on_scene_ems)},
                            {"on_scene_fire_s", seconds_or_zero(rules.timers.on_scene_fire)},
                            {"at_hospital_s", seconds_or_zero(rules.timers.at_hospital)},
                            {"call_waiting_s", seconds_or_zero(rules.timers.call_waiting)}})},
        {"dispatch", section({{"turnout_s", duration(dispatch.turnout, std::chrono::seconds(1), 0, 3600)},
                              {"fixed_s", number(dispatch.fixed_s, 0, 600)},
                              {"travel_margin_s", number(dispatch.travel_margin_s, 0, 3600)},
                              {"turnout_margin_s", number(dispatch.turnout_margin_s, 0, 3600)},
                              {"target_s", seconds(dispatch.target)},
                              {"arrival_radius_m", number(dispatch.arrival_radius_m, 10, 5000)},
                              {"straight_kmh", number(dispatch.straight_kmh, 1, 200)},
                              {"boat_kmh", number(dispatch.boat_kmh, 1, 200)},
                              {"aircraft_kmh", number(dispatch.aircraft_kmh, 1, 1000)}})},
        {"road_kmh", section(road_speeds)},
        {"devices", [&](const toml::node& node) { read_devices(node, settings); }},
        {"mapping", [](const toml::node&) {}},
    };
}

}  // namespace

Settings load_settings(const std::filesystem::path& path) {
    Settings settings;
    if (!std::filesystem::exists(path)) {
        return settings;
    }
    settings.text = read_file(path, std::size_t{4} << 20);
    if (!is_utf8(settings.text) || settings.text.find('\0') != std::string::npos) {
        refuse("{} is not in UTF-8; save it again with that encoding", path.string());
    }
    try {
        read_section(toml::parse(settings.text), setters_of(settings));
    } catch (const toml::parse_error& error) {
        refuse("{}, line {}: {}", path.string(), error.source().begin.line, error.description());
    } catch (const InputError& error) {
        refuse("{}, {}", path.string(), error.what());
    }
    return settings;
}

}  // namespace didban::services
