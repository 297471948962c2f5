#include "routing/calibration/calibration.hpp"

#include <fmt/core.h>

namespace didban::routing {
namespace {

/// Calls visit(name, figure) for each single figure of a calibration, which may be const.
template <typename AnyCalibration, typename Visit>
void for_each_figure(AnyCalibration& calibration, Visit visit) {
    visit("fixed_s", calibration.fixed_s);
    for (std::size_t index = 0; index < road_classes.size(); ++index) {
        visit(fmt::format("road_kmh.{}", road_classes[index].name), calibration.road_kmh[index]);
    }
    visit("straight_kmh", calibration.straight_kmh);
    visit("travel_margin_s", calibration.travel_margin_s);
    visit("turnout_margin_s", calibration.turnout_margin_s);
}

constexpr std::string_view station_prefix = "station_s.";

constexpr std::array hourly_figures{std::pair("slowdown", &Calibration::slowdown),
                                    std::pair("turnout_s", &Calibration::turnout_s)};

std::optional<double> figure_in(const Properties& properties, std::string_view name) {
    const auto* number = std::get_if<double>(&lookup(properties, name));
    return number != nullptr ? std::optional(*number) : std::nullopt;
}

}  // namespace

void Calibration::apply(TravelRules& rules, int hour) const {
    const double factor = slowdown ? slowdown->at(hour) : 1;
    rules.fixed_s = fixed_s.value_or(rules.fixed_s);
    for (std::size_t index = 0; index < road_kmh.size(); ++index) {
        rules.road_kmh[index] = road_kmh[index].value_or(rules.road_kmh[index]) / factor;
    }
    for (const auto& [code, delay] : station_delays) {
        rules.station_delays.push_back(delay);
    }
    rules.straight_kmh = straight_kmh.value_or(rules.straight_kmh) / factor;
    rules.travel_margin_s = travel_margin_s.value_or(rules.travel_margin_s);
    rules.turnout_margin_s = turnout_margin_s.value_or(rules.turnout_margin_s);
}

void Calibration::forget_travel() {
    *this = {.is_by_road = is_by_road, .turnout_s = turnout_s, .turnout_margin_s = turnout_margin_s};
}

Properties to_properties(const Calibration& calibration) {
    Properties properties{{"by_road", calibration.is_by_road}};
    const auto add = [&](const std::string& name, std::optional<double> figure) {
        if (figure) {
            properties.emplace_back(name, std::round(*figure * 1000) / 1000);
        }
    };
    for_each_figure(calibration, add);
    for (const auto& [name, member] : hourly_figures) {
        for (int hour = 0; calibration.*member && hour < hours_a_day; ++hour) {
            add(fmt::format("{}.{:02}", name, hour), (calibration.*member)->at(hour));
        }
    }
    for (const auto& [code, delay] : calibration.station_delays) {
        add(std::string(station_prefix) + code, delay.seconds);
        properties.emplace_back("station_lat." + code, delay.place.lat.degrees());
        properties.emplace_back("station_lon." + code, delay.place.lon.degrees());
    }
    return properties;
}

Calibration calibration_from(const Properties& properties) {
    Calibration calibration{.is_by_road = lookup(properties, "by_road") == Value(true)};
    for_each_figure(calibration, [&](const std::string& name, std::optional<double>& figure) {
        figure = figure_in(properties, name);
    });
    for (const auto& [name, member] : hourly_figures) {
        if (!figure_in(properties, fmt::format("{}.00", name))) {
            continue;
        }
        Hourly& figures = (calibration.*member).emplace();
        for (int hour = 0; hour < hours_a_day; ++hour) {
            figures[hour] = figure_in(properties, fmt::format("{}.{:02}", name, hour)).value_or(figures[0]);
        }
    }
    for (const auto& [name, value] : properties) {
        if (name.starts_with(station_prefix)) {
            const std::string code = name.substr(station_prefix.size());
            const Position place{
                Latitude::degrees(figure_in(properties, "station_lat." + code).value_or(0)),
                Longitude::degrees(figure_in(properties, "station_lon." + code).value_or(0))};
            calibration.station_delays[code] = {place, figure_in(properties, name).value_or(0)};
        }
    }
    return calibration;
}

}  // namespace didban::routing
