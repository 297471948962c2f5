#include "layers/reports/report.hpp"

#include <map>

#include "codes/calendar.hpp"
#include "fleet/position/trips.hpp"
#include "fleet/unit_directory.hpp"
#include "layers/fields.hpp"
#include "layers/reports/columns.hpp"

namespace didban::layers {
namespace {

namespace chrono = std::chrono;
using enum FieldType;

chrono::sys_days tehran_day(Time time) {
    return chrono::floor<chrono::days>(to_wall_clock(time));
}

Time next_tehran_midnight(Time time) {
    return from_wall_clock(tehran_day(time) + chrono::days(1));
}

double minutes(Duration duration) {
    return std::round(to_seconds(duration) / 6) / 10;
}

double kilometres(double metres) {
    return std::round(metres / 10) / 100;
}

std::string station_of(const fleet::UnitRecord& unit, const Standards& standards) {
    return fleet::home_station(unit, registry::identify(unit.code, standards).code);
}

using LegHandler = std::function<void(const fleet::UnitRecord&, const fleet::Leg&)>;
using StepHandler = std::function<void(const fleet::UnitRecord&, Time, double metres)>;

void walk_tracks(const LayerContext& context, const store::Selection& selection, const LegHandler& take_leg,
                 const StepHandler& take_step) {
    fleet::UnitRecord current;
    fleet::LegFinder finder(context.rules.track_gap, [&](const fleet::Leg& leg) { take_leg(current, leg); });
    context.store.history().for_each_fix(
        selection, [&](const fleet::UnitRecord& unit, std::span<const fleet::Fix> fixes) {
            if (unit.id != current.id) {
                finder.finish();
                current = unit;
                current.station = station_of(unit, context.standards);
            }
            for (const fleet::Fix& fix : fixes) {
                if (fleet::is_trusted(fix.quality)) {
                    take_step(current, fix.time, finder.add(fix));
                }
            }
        });
    finder.finish();
}

struct Totals {
    std::int64_t trips = 0;
    std::int64_t stops = 0;
    double metres = 0;
    Duration driving{};
    Duration stopped{};
    std::array<Duration, fleet::all_statuses.size()> in_status{};
};

class Summary {
public:
    Summary(ReportOptions options, const Standards& standards)
        : options_(std::move(options)), standards_(standards) {}

    void add_step(const fleet::UnitRecord& unit, Time time, double metres) {
        if (unit.id != last_unit_ || time >= last_day_end_) {
            last_totals_ = &totals(unit, time);
            last_unit_ = unit.id;
            last_day_end_ = next_tehran_midnight(time);
        }
        last_totals_->metres += metres;
    }

    void add_leg(const fleet::UnitRecord& unit, const fleet::Leg& leg) {
        Totals& first_day = totals(unit, leg.period.from);
        if (leg.is_trip) {
            ++first_day.trips;
        } else {
            ++first_day.stops;
        }
        add_by_day(unit, leg.period,
                   [&](Totals& day) -> Duration& { return leg.is_trip ? day.driving : day.stopped; });
    }

    void add_statuses(const fleet::UnitRecord& unit, const std::vector<fleet::StatusEntry>& entries,
                      Period period) {
        for (std::size_t index = 0; index < entries.size(); ++index) {
            const Time end = index + 1 < entries.size() ? entries[index + 1].time : period.to;
            const std::size_t status =
                std::ranges::find(fleet::all_statuses, entries[index].status) - fleet::all_statuses.begin();
            add_by_day(unit, {std::max(entries[index].time, period.from), std::min(end, period.to)},
                       [&](Totals& day) -> Duration& { return day.in_status.at(status); });
        }
    }

    void write(FeatureSink& sink) const {
        for (const auto& [key, sum] : rows_) {
            const auto& [day, groups] = key;
            std::vector<Value> values;
            if (options_.by_day) {
                values.emplace_back(day_text(day, options_.jalali));
            }
            std::ranges::transform(groups, std::back_inserter(values), text_or_null);
            values.insert(values.end(), {sum.trips, sum.stops, kilometres(sum.metres), minutes(sum.driving),
                                         minutes(sum.stopped)});
            std::ranges::transform(sum.in_status, std::back_inserter(values), minutes);
            sink.add({}, values);
        }
    }

private:
    Totals& totals(const fleet::UnitRecord& unit, Time time) {
        return rows_[{options_.by_day ? tehran_day(time) : chrono::sys_days(), groups_of(unit)}];
    }

    /// Returns the unit's commands, its station and its code, as far as the report adds up by them.
    const std::vector<std::string>& groups_of(const fleet::UnitRecord& unit) {
        const auto [entry, is_new] = groups_.try_emplace(unit.id);
        std::vector<std::string>& groups = entry->second;
        if (is_new) {
            groups = command_texts(options_.levels, unit.code, unit.station, standards_);
            if (options_.by_station) {
                groups.push_back(unit.station);
            }
            if (options_.by_unit) {
                groups.push_back(unit.code);
            }
        }
        return groups;
    }

    /// Divides a span of time among the days that it covers, and adds each part to that day's `column`.
    void add_by_day(const fleet::UnitRecord& unit, Period span,
                    const std::function<Duration&(Totals&)>& column) {
        for (Time from = span.from; from < span.to;) {
            const Time to = std::min(span.to, std::max(next_tehran_midnight(from), from + Duration(1)));
            column(totals(unit, from)) += to - from;
            from = to;
        }
    }

    ReportOptions options_;
    const Standards& standards_;
    std::map<fleet::UnitId, std::vector<std::string>> groups_;
    std::map<std::pair<chrono::sys_days, std::vector<std::string>>, Totals> rows_;
    fleet::UnitId last_unit_ = 0;
    Time last_day_end_;
    Totals* last_totals_ = nullptr;
};

void read_summary(const ReportOptions& options, const LayerContext& context,
                  const store::Selection& selection, FeatureSink& sink) {
    Summary summary(options, context.standards);
    walk_tracks(
        context, selection,
        [&](const fleet::UnitRecord& unit, const fleet::Leg& leg) { summary.add_leg(unit, leg); },
        [&](const fleet::UnitRecord& unit, Time time, double metres) {
            summary.add_step(unit, time, metres);
        });
    const Period so_far{selection.period.from, std::min(selection.period.to, context.now)};
    for (store::TrackedUnit& unit : context.store.history().units()) {
        if (selection.wants(unit.record.code)) {
            unit.record.station = station_of(unit.record, context.standards);
            summary.add_statuses(unit.record, context.store.history().statuses(unit.record.id, so_far),
                                 so_far);
        }
    }
    summary.write(sink);
}

}  // namespace

Layer summary_report(const ReportOptions& options) {
    std::vector<Field> fields;
    if (options.by_day) {
        fields.push_back({"day", text});
    }
    fields = fields + command_fields(options.levels);
    for (const auto& [wanted, name] : {std::pair(options.by_station, "station"), {options.by_unit, "code"}}) {
        if (wanted) {
            fields.push_back({name, text});
        }
    }
    fields.insert(fields.end(), {{"trips", integer},
                                 {"stops", integer},
                                 {"distance_km", real},
                                 {"driving_min", real},
                                 {"stopped_min", real}});
    for (const std::string_view status : fleet::all_statuses) {
        fields.push_back({fmt::format("{}_min", status), real});
    }
    return {{"summary", "", GeometryType::none, fields},
            [options](const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                      FeatureSink& sink) {
                sink.begin(schema);
                read_summary(options, context, query.selection, sink);
            }};
}

Layer legs_report(bool trips, const ReportOptions& options) {
    const std::vector<Field> when{
        {"code", text}, {"station", text}, {"start", text}, {"end", text}, {"minutes", real}};
    const std::vector<Field> of_trip{
        {"distance_km", real}, {"from_lat", real}, {"from_lon", real}, {"to_lat", real}, {"to_lon", real}};
    const std::vector<Field> of_stop{{"lat", real}, {"lon", real}};
    const auto read = [=](const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                          FeatureSink& sink) {
        sink.begin(schema);
        const auto add = [&](const fleet::UnitRecord& unit, const fleet::Leg& leg) {
            if (leg.is_trip != trips) {
                return;
            }
            std::vector<Value> values{
                unit.code, text_or_null(unit.station), clock_text(leg.period.from, options.jalali),
                clock_text(leg.period.to, options.jalali), minutes(leg.period.to - leg.period.from)};
            if (trips) {
                values.insert(values.end(),
                              {kilometres(leg.distance_m), leg.from.lat.degrees(), leg.from.lon.degrees()});
            }
            values.insert(values.end(), {leg.to.lat.degrees(), leg.to.lon.degrees()});
            std::ranges::transform(command_texts(options.levels, unit.code, unit.station, context.standards),
                                   std::back_inserter(values), text_or_null);
            sink.add({}, values);
        };
        walk_tracks(context, query.selection, add, [](const fleet::UnitRecord&, Time, double) {});
    };
    return {{trips ? "trips" : "stops", "", GeometryType::none,
             when + (trips ? of_trip : of_stop) + command_fields(options.levels)},
            read};
}

}  // namespace didban::layers
