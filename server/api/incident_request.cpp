#include "api/incident_request.hpp"

#include "codes/persian.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

constexpr std::size_t most_text_bytes = 4000;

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
        choices.push_back({text_of(unit.is_object() ? unit["code"] : unit, "a unit's code"),
                           text_of(unit["role"], "role"),
                           small_number(unit["stage"], "stage", 0, dispatch::Call::most_stages)});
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

}  // namespace didban::api
