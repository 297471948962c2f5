#include "api/incident_request.hpp"

#include "codes/persian.hpp"
#include "decode/position_text.hpp"
#include "layers/query.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

constexpr std::size_t most_text_bytes = 4000;
constexpr std::size_t most_caller_bytes = 200;
constexpr std::size_t most_search_words = 20;

std::string text_of(decode::Json value, std::string_view name) {
    std::string text = value.label().value_or("");
    if (value.is_array()) {
        value.for_each([&](std::string_view, decode::Json item) {
            text += (text.empty() ? "" : ";") + text_of(item, name);
        });
    } else if (value.is_object() && name == "stages") {
        text = fmt::format("{},{}", value["lat"].number("lat").value_or(NAN),
                           value["lon"].number("lon").value_or(NAN));
    } else if (!value.is_blank() && !value.label()) {
        refuse("{} must be text", name);
    }
    if (text.size() > most_text_bytes || text.find('\0') != std::string::npos) {
        refuse("{} must be text of at most {} bytes", name, most_text_bytes);
    }
    return std::string(trim(text));
}

std::optional<int> small_number(decode::Json value, std::string_view name, int least, int most) {
    const std::optional<double> number = value.number(name);
    if (number && !(*number >= least && *number <= most && *number == std::floor(*number))) {
        refuse("{} must be a whole number from {} to {}", name, least, most);
    }
    return number ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

double number_parameter(std::string_view name, std::string_view value, double least, double most) {
    const std::optional<double> number = parse_decimal(value);
    if (!number || *number < least || *number > most) {
        refuse("{} must be a number from {} to {}, not '{}'", name, least, most, printable(value));
    }
    return *number;
}

std::vector<std::string> search_words(std::string_view text) {
    std::vector<std::string> words;
    const std::string plain = normalize(text);
    for (const std::string_view word : split(plain, ' ')) {
        if (std::string key = search_key(word); !key.empty()) {
            words.push_back(std::move(key));
        }
        if (words.size() > most_search_words) {
            refuse("a search takes at most {} words", most_search_words);
        }
    }
    return words;
}

void apply_search_parameter(const std::string& name, const std::string& value, const Standards& standards,
                            dispatch::IncidentFilter& filter) {
    if (name == "q") {
        filter.words = search_words(value);
    } else if (name == "number") {
        filter.number = trim(normalize(value));
    } else if (name == "unit") {
        filter.unit = registry::identify(value, standards).key;
    } else if (name == "scenario") {
        // An imported or older incident may have a scenario that the protocol does not have now.
        filter.scenario = trim(value);
    } else if (name == "outcome") {
        filter.outcome = dispatch::outcome_named(value);
    } else if (name == "near") {
        filter.near = decode::parse_lat_lon(value);
    } else if (name == "radius_m") {
        filter.radius_m = number_parameter(name, value, 1, 100'000);
    } else if (name == "limit") {
        filter.limit = static_cast<std::size_t>(number_parameter(name, value, 1, 200));
    } else if (name == "after") {
        filter.after = static_cast<std::int64_t>(number_parameter(name, value, 1, 1e15));
    } else if (name != "_") {
        refuse("there is no parameter '{}'; {}", printable(name),
               suggest(name, {"q", "number", "from", "to", "unit", "scenario", "outcome", "state", "near",
                              "radius_m", "limit", "after"}));
    }
}

}  // namespace

IncidentRequest::IncidentRequest(std::string_view body, const std::vector<std::string>& allowed)
    : root_(parser_.parse(trim(body).empty() ? "{}" : body)) {
    if (!root_.is_object()) {
        refuse("the body must be a JSON object");
    }
    root_.for_each([&](std::string_view name, decode::Json) {
        if (std::ranges::find(allowed, name) == allowed.end()) {
            refuse("'{}' is not taken here; {}", printable(name), suggest(name, allowed));
        }
    });
}

std::string IncidentRequest::text(std::string_view name) const {
    return text_of(root_[name], name);
}

bool IncidentRequest::flag(std::string_view name) const {
    const std::optional<bool> flag = root_[name].flag();
    if (!flag && !root_[name].is_blank()) {
        refuse("{} must be true or false", name);
    }
    return flag.value_or(false);
}

dispatch::CallDetails IncidentRequest::call_details() const {
    dispatch::CallDetails details;
    for (const auto& [name, field] :
         {std::pair("caller_name", &details.caller_name), {"caller_phone", &details.caller_phone}}) {
        if (has(name)) {
            *field = text(name);
        }
        if (field->value_or("").size() > most_caller_bytes) {
            refuse("{} must be text of at most {} bytes", name, most_caller_bytes);
        }
    }
    if (root_["notes"].is_array()) {
        root_["notes"].for_each(
            [&](std::string_view, decode::Json note) { details.notes.push_back(text_of(note, "notes")); });
    } else {
        details.notes.push_back(text("notes"));
    }
    std::erase(details.notes, "");
    return details;
}

std::string IncidentRequest::outcome() const {
    const std::string typed = text("outcome");
    return typed.empty() ? "" : dispatch::outcome_named(typed);
}

Time IncidentRequest::end_time(Time now) const {
    constexpr int minutes_a_week = 7 * 24 * 60;
    const std::optional<int> minutes = small_number(root_["minutes"], "minutes", 1, minutes_a_week);
    const std::optional<Time> until = root_["until"].time("Asia/Tehran");
    if (minutes.has_value() == until.has_value()) {
        refuse("give either minutes or until");
    }
    return minutes ? now + std::chrono::minutes(*minutes) : *until;
}

void IncidentRequest::apply_to(dispatch::Incident& incident) const {
    dispatch::Call& call = incident.call;
    for (const auto& [name, field] : {std::pair("scenario", &call.scenario),
                                      {"facts", &call.facts},
                                      {"extra", &call.extra},
                                      {"address", &incident.address},
                                      {"note", &incident.note}}) {
        if (has(name)) {
            *field = text(name);
        }
    }
    const std::optional<double> lat = root_["lat"].number("lat");
    const std::optional<double> lon = root_["lon"].number("lon");
    if (incident.id == 0 ? !lat || !lon || call.scenario.empty() : lat.has_value() != lon.has_value()) {
        refuse("an incident needs a scenario, and both lat and lon");
    }
    if (lat) {
        call.position = dispatch::incident_place(*lat, *lon);
    }
    if (has("stages")) {
        call.stages = dispatch::parse_stages(text("stages"));
    }
    // A priority of 0 means that the scenario's own priority applies.
    incident.priority =
        small_number(root_["priority"], "priority", 1, 5).value_or(has("scenario") ? 0 : incident.priority);
    incident.called = root_["time"].time("Asia/Tehran").value_or(incident.called);
}

std::vector<dispatch::Choice> IncidentRequest::choices(std::string_view name) const {
    std::vector<dispatch::Choice> choices;
    if (!root_[name].is_blank() && !root_[name].is_array()) {
        refuse("{} must be a list of codes", name);
    }
    root_[name].for_each([&](std::string_view, decode::Json unit) {
        choices.push_back(
            {text_of(unit.is_object() ? unit["code"] : unit, "a unit's code"), text_of(unit["role"], "role"),
             small_number(unit["stage"], "stage", 0, dispatch::Call::most_stages),
             small_number(unit["divert_from"], "divert_from", 1, std::numeric_limits<int>::max())
                 .value_or(0)});
        if (choices.back().code.empty() || choices.size() > dispatch::Dispatcher::most_units) {
            refuse("{} must list at most {} units, each with its code", name,
                   dispatch::Dispatcher::most_units);
        }
    });
    return choices;
}

dispatch::Call call_from_query(const http::NamedTexts& query, const std::optional<dispatch::Call>& known) {
    std::map<std::string, std::string> given;
    for (const auto& [name, value] : query) {
        const std::vector<std::string> names{"scenario", "lat",    "lon",      "facts",
                                             "extra",    "stages", "incident", "_"};
        if (std::ranges::find(names, name) == names.end()) {
            refuse("there is no parameter '{}'; {}", printable(name), suggest(name, names));
        }
        given[name] += (given[name].empty() ? "" : ";") + value;
    }
    dispatch::Call call = known.value_or(dispatch::Call());
    for (const auto& [name, field] :
         {std::pair("scenario", &call.scenario), {"facts", &call.facts}, {"extra", &call.extra}}) {
        if (given.contains(name)) {
            *field = given[name];
        }
    }
    if (given.contains("stages")) {
        call.stages = dispatch::parse_stages(given["stages"]);
    }
    if (!known || given.contains("lat") || given.contains("lon")) {
        const std::optional<double> lat = parse_decimal(given["lat"]);
        const std::optional<double> lon = parse_decimal(given["lon"]);
        if (!lat || !lon || call.scenario.empty()) {
            refuse("give a scenario, and lat and lon in degrees; /api/v1/scenarios lists the scenarios");
        }
        call.position = dispatch::incident_place(*lat, *lon);
    }
    return call;
}

dispatch::IncidentFilter filter_from_query(const http::NamedTexts& query, const Standards& standards) {
    dispatch::IncidentFilter filter;
    layers::Parameters of_layer;
    for (const auto& [name, value] : query) {
        if (!is_utf8(value) || value.find('\0') != std::string::npos) {
            refuse("{} is not UTF-8 text", printable(name));
        }
        // A form sends its empty boxes too.
        if (trim(value).empty()) {
            continue;
        }
        if (name == "from" || name == "to" || name == "state") {
            of_layer.emplace_back(name, value);
        } else {
            apply_search_parameter(name, value, standards, filter);
        }
    }
    const layers::LayerQuery layer_query = layers::parse_layer_query(of_layer, standards);
    if (const Period period = layer_query.selection.period;
        period.from != earliest_time || period.to != latest_time) {
        filter.period = period;
    }
    if (layer_query.state == "open") {
        filter.state = dispatch::IncidentFilter::State::open;
    } else if (layer_query.state == "closed") {
        filter.state = dispatch::IncidentFilter::State::closed;
    }
    return filter;
}

}  // namespace didban::api
