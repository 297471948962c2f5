#include <map>

#include "codes/calendar.hpp"
#include "layers/reports/columns.hpp"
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

/// Returns the first unit to arrive, or else the first unit that was sent. The incident counts under its
/// station. The result has no code if no unit was sent.
const dispatch::Assignment& counted_unit(const dispatch::Incident& incident) {
    static const dispatch::Assignment none;
    if (const dispatch::Assignment* first = incident.first_to_arrive()) {
        return *first;
    }
    return incident.assignments.empty() ? none : incident.assignments.front();
}

/// A unit with no station still counts under the commands of its own code.
bool is_selected(const dispatch::Incident& incident, const store::Selection& selection,
                 const Standards& standards) {
    const dispatch::Assignment& unit = counted_unit(incident);
    const auto has_unit = [&](const PartialCode& command) { return command.contains(unit.code); };
    return selection.wants(unit.station) || (std::ranges::any_of(selection.partial_codes, has_unit) &&
                                             !names_a_command(unit.station, standards));
}

/// Returns the groups that `by` names, each of them once.
std::vector<std::string> read_groups(std::string_view by) {
    std::vector<std::string> groups;
    for (const std::string_view group : split(by, ',')) {
        if (group != "station" && group != "scenario" && group != "month" && group != "all" &&
            !command_level_named(group)) {
            refuse(
                "responses are grouped by station, scenario, month, province, municipality, region or zone, "
                "several such as station,month, or all");
        }
        if (group != "all" && std::ranges::count(groups, group) == 0) {
            groups.emplace_back(group);
        }
    }
    return groups;
}

std::vector<std::string> group_texts(const dispatch::Incident& incident,
                                     const std::vector<std::string>& groups, bool jalali,
                                     const Standards& standards) {
    const dispatch::Assignment& unit = counted_unit(incident);
    std::vector<std::string> texts;
    for (const std::string& group : groups) {
        if (const std::optional<CodeKind> level = command_level_named(group)) {
            std::ranges::move(command_texts(std::array{*level}, unit.station, unit.code, standards),
                              std::back_inserter(texts));
        } else if (group == "station") {
            texts.push_back(unit.station);
        } else if (group == "month") {
            texts.push_back(month_of(incident.called, jalali));
        } else {
            texts.push_back(incident.call.scenario);
        }
    }
    return texts;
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
    const std::vector<std::string> groups = read_groups(by);
    for (const std::string& group : groups) {
        if (const std::optional<CodeKind> level = command_level_named(group)) {
            declared.fields = declared.fields + command_fields(std::array{*level});
        } else {
            declared.fields.push_back({group});
        }
    }
    declared.fields = declared.fields + std::vector<Field>{{"incidents", integer},  {"no_arrival", integer},
                                                           {"median_s", real},      {"p90_s", real},
                                                           {"within_target", real}, {"target_s", real}};
    for (const std::string_view part : response_parts) {
        declared.fields.push_back({fmt::format("{}_median_s", part), real});
        declared.fields.push_back({fmt::format("{}_p90_s", part), real});
    }
    return {
        declared, [=](const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                      FeatureSink& sink) {
            std::map<std::vector<std::string>, Responses> table;
            context.store.incidents().for_each(
                query.selection.period, 0, false, [&](const dispatch::Incident& incident) {
                    const std::optional<double> seconds = incident.response_s();
                    // An open incident with no arrival is left out, because its units may still be on
                    // their way.
                    if ((!seconds && !incident.closed) ||
                        !is_selected(incident, query.selection, context.standards)) {
                        return;
                    }
                    Responses& responses = table[group_texts(incident, groups, jalali, context.standards)];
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
                add_figures(responses, target_s.value_or(to_seconds(context.rules.dispatch.target)), values);
                sink.add({}, values);
            }
        }};
}

}  // namespace didban::layers
