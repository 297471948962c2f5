#include <map>

#include "codes/calendar.hpp"
#include "layers/reports/report.hpp"
#include "layers/sources.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

/// The parts of a response, in their order.
constexpr std::array<std::string_view, 3> response_parts{"call_handling", "turnout", "travel"};

struct Responses {
    std::array<std::vector<double>, response_parts.size()> part_seconds;
    std::vector<double> seconds;
    std::int64_t incidents = 0;
};

std::string month_of(Time time, bool jalali) {
    const Time shown = to_wall_clock(time);
    const JalaliDate date = to_jalali(std::chrono::floor<std::chrono::days>(shown));
    return jalali ? fmt::format("{}/{:02}", date.year, date.month) : to_rfc3339(shown).substr(0, 7);
}

/// Returns the station of the first unit to arrive, or else of the first unit that was sent.
std::string station_of(const dispatch::Incident& incident) {
    if (const dispatch::Assignment* first = incident.first_to_arrive()) {
        return first->station;
    }
    return incident.assignments.empty() ? "" : incident.assignments.front().station;
}

/// Returns the incident's station, month or scenario, whichever `group` names.
std::string group_value(const dispatch::Incident& incident, std::string_view group, bool jalali) {
    if (group == "station") {
        return station_of(incident);
    }
    if (group == "month") {
        return month_of(incident.called, jalali);
    }
    return incident.call.scenario;
}

/// Call handling ends when the first unit is sent. Turnout and travel are those of the first unit to arrive.
void add_parts(const dispatch::Incident& incident, Responses& responses) {
    const auto add = [&](std::size_t part, std::optional<Time> from, std::optional<Time> to) {
        // Trackers count in whole seconds, so a step may seem to come a moment before the one that it
        // follows.
        if (from && to && *to > *from - std::chrono::seconds(1)) {
            responses.part_seconds[part].push_back(std::max(0.0, std::round(to_seconds(*to - *from))));
        }
    };
    if (!incident.assignments.empty()) {
        add(0, incident.called,
            std::ranges::min_element(incident.assignments, {}, &dispatch::Assignment::dispatched)
                ->dispatched);
    }
    // If the crew said "en route" only after it had arrived, neither part is known.
    if (const dispatch::Assignment* first = incident.first_to_arrive();
        first != nullptr && first->set_out() <= first->arrived()) {
        add(1, first->dispatched, first->set_out());
        add(2, first->set_out(), first->arrived());
    }
}

/// Sorts the times, and adds their median and their 90th percentile by the nearest rank.
void add_percentiles(std::vector<double>& times, std::vector<Value>& values) {
    std::ranges::sort(times);
    const std::size_t count = times.size();
    if (count == 0) {
        values.resize(values.size() + 2);
    } else {
        values.insert(values.end(),
                      {(times[(count - 1) / 2] + times[count / 2]) / 2, times[(count * 9 + 9) / 10 - 1]});
    }
}

void add_figures(Responses& group, double target_s, std::vector<Value>& values) {
    std::vector<double>& times = group.seconds;
    values.insert(values.end(), {group.incidents, group.incidents - std::ssize(times)});
    add_percentiles(times, values);
    const auto within = static_cast<double>(std::ranges::upper_bound(times, target_s) - times.begin());
    values.push_back(times.empty()
                         ? Value()
                         : Value(std::round(within / static_cast<double>(times.size()) * 1000) / 1000));
    values.emplace_back(target_s);
    for (std::vector<double>& part : group.part_seconds) {
        add_percentiles(part, values);
    }
}

}  // namespace

Layer response_report(std::string_view by, bool jalali, std::optional<double> target_s) {
    LayerSchema declared{"responses", "Response times", GeometryType::none};
    for (const std::string_view group : split(by, ',')) {
        if (group != "station" && group != "scenario" && group != "month" && group != "all") {
            refuse(
                "responses are grouped by station, scenario or month, several such as station,month, or all");
        }
        if (group != "all" && std::ranges::count(declared.fields, group, &Field::name) == 0) {
            declared.fields.push_back({std::string(group)});
        }
    }
    const std::vector<Field> groups = declared.fields;
    declared.fields =
        groups + std::vector<Field>{{"incidents", integer}, {"no_arrival", integer}, {"median_s", real},
                                    {"p90_s", real},        {"within_target", real}, {"target_s", real}};
    for (const std::string_view part : response_parts) {
        declared.fields.push_back({fmt::format("{}_median_s", part), real});
        declared.fields.push_back({fmt::format("{}_p90_s", part), real});
    }
    return {declared, [=](const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                          FeatureSink& sink) {
                std::map<std::vector<std::string>, Responses> table;
                context.store.incidents().for_each(
                    query.selection.period, 0, false, [&](const dispatch::Incident& incident) {
                        const std::optional<double> seconds = incident.response_s();
                        // An open incident with no arrival is left out, because its units may still be on
                        // their way.
                        if ((!seconds && !incident.closed) || !query.selection.wants(station_of(incident))) {
                            return;
                        }
                        std::vector<std::string> key;
                        key.reserve(groups.size());
                        for (const Field& group : groups) {
                            key.push_back(group_value(incident, group.name, jalali));
                        }
                        Responses& responses = table[key];
                        ++responses.incidents;
                        add_parts(incident, responses);
                        if (seconds) {
                            responses.seconds.push_back(*seconds);
                        }
                    });
                sink.begin(schema);
                for (auto& [key, responses] : table) {
                    std::vector<Value> values;
                    std::ranges::transform(key, std::back_inserter(values), text_or_null);
                    add_figures(responses, target_s.value_or(to_seconds(context.rules.dispatch.target)),
                                values);
                    sink.add({}, values);
                }
            }};
}

}  // namespace didban::layers
