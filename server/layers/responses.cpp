#include <map>

#include "codes/calendar.hpp"
#include "layers/report.hpp"
#include "layers/sources.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

struct Responses {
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

void add_figures(Responses& group, double target_s, std::vector<Value>& values) {
    std::vector<double>& times = group.seconds;
    std::ranges::sort(times);
    const std::size_t count = times.size();
    values.insert(values.end(), {group.incidents, group.incidents - std::ssize(times)});
    if (count == 0) {
        values.resize(values.size() + 3);
    } else {
        const auto within = static_cast<double>(std::ranges::upper_bound(times, target_s) - times.begin());
        values.insert(values.end(),
                      {(times[(count - 1) / 2] + times[count / 2]) / 2, times[(count * 9 + 9) / 10 - 1],
                       std::round(within / static_cast<double>(count) * 1000) / 1000});
    }
    values.emplace_back(target_s);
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
