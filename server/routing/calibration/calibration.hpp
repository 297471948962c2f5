#pragma once

#include <map>
#include <optional>

#include "routing/travel_rules.hpp"
#include "util/value.hpp"

namespace didban::routing {

inline constexpr int hours_a_day = 24;
/// A figure for each hour of Tehran's clock.
using Hourly = std::array<double, hours_a_day>;

/// The figures that were fitted to a centre's own runs. Where one is empty, the setting applies.
struct Calibration {
    /// True if the runs were measured along roads, and false if they were measured as straight lines.
    bool is_by_road = false;
    std::optional<double> fixed_s;
    /// They are listed by the station's code.
    std::map<std::string, StationDelay> station_delays;
    std::array<std::optional<double>, road_classes.size()> road_kmh;
    std::optional<double> straight_kmh;
    /// Driving takes this many times as long as usual in each hour.
    std::optional<Hourly> slowdown;
    std::optional<Hourly> turnout_s;
    std::optional<double> travel_margin_s;
    std::optional<double> turnout_margin_s;

    /// Puts the fitted figures of one hour into `rules`. The caller applies the turnout.
    void apply(TravelRules& rules, int hour) const;

    /// Forgets all figures of travel, and keeps those of turnout.
    void forget_travel();
};

/// Returns the figures that are not empty, with names such as road_kmh.primary and turnout_s.07. They are
/// stored under these names.
Properties to_properties(const Calibration& calibration);
Calibration calibration_from(const Properties& properties);

}  // namespace didban::routing
