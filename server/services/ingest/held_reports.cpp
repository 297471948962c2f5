#include "services/ingest/held_reports.hpp"

#include "decode/json/json.hpp"
#include "decode/limits.hpp"
#include "registry/binding.hpp"
#include "store/messages/held_messages.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

using HeldMeasure = std::pair<const char*, std::optional<double> decode::Report::*>;
constexpr std::array<HeldMeasure, 5> held_measures{{{"speed", &decode::Report::speed_kmh},
                                                    {"heading", &decode::Report::heading},
                                                    {"altitude", &decode::Report::altitude_m},
                                                    {"accuracy", &decode::Report::accuracy_m},
                                                    {"battery", &decode::Report::battery_percent}}};

void write_texts(JsonWriter& json, std::string_view name, const std::vector<std::string>& texts) {
    json.key(name).begin_array();
    for (const std::string& text : texts) {
        json.text(text);
    }
    json.end_array();
}

std::vector<std::string> read_texts(decode::Json array) {
    std::vector<std::string> texts;
    array.for_each(
        [&](std::string_view /*key*/, decode::Json item) { texts.emplace_back(item.text().value_or("")); });
    return texts;
}

std::string report_as_json(const decode::Report& report) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("doubt", static_cast<std::int64_t>(report.doubt));
    if (report.time) {
        json.member("time_ms", epoch_ms(*report.time));
    }
    if (report.position) {
        json.member("lat_e7", std::int64_t{report.position->lat.e7});
        json.member("lon_e7", std::int64_t{report.position->lon.e7});
    }
    for (const auto& [name, measure] : held_measures) {
        if (const std::optional<double>& value = report.*measure) {
            json.member(name, *value);
        }
    }
    if (report.ignition) {
        json.member("ignition", *report.ignition);
    }
    if (report.is_heartbeat) {
        json.member("heartbeat", true);
    }
    if (report.status) {
        json.members({{"status", report.status->code},
                      {"received", report.status->received},
                      {"acknowledged", report.status->acknowledged}});
        if (const auto& crew = report.status->crew) {
            write_texts(json, "crew", *crew);
        }
    }
    if (report.alarm) {
        write_texts(json, "alarms", report.alarm->names);
        if (const std::optional<Time>& time = report.alarm->time) {
            json.member("alarm_ms", epoch_ms(*time));
        }
    }
    json.end_object();
    return text;
}

}  // namespace

void hold_report(store::Store& store, const decode::Report& report, const mqtt::Message& message,
                 const fleet::Arrival& arrival, const Standards& standards) {
    if (report.position || report.status || report.alarm) {
        store.held_messages().add({registry::identify(report.id, standards).key,
                                   printable(message.topic, 512), report_as_json(report), arrival.received,
                                   arrival.route == fleet::Arrival::live && !report.has_unreadable_time});
    }
}

bool needs_other_mapping(const mqtt::Message& message, const decode::Decoded& decoded) {
    return decoded.mapping_digest != 0 && decoded.reports.empty() && !decoded.problems.empty() &&
           !message.payload.empty() && message.size <= decode::max_message_bytes;
}

void hold_message(store::Store& store, const mqtt::Message& message, const fleet::Arrival& arrival) {
    store.held_messages().add(
        {"", message.topic, message.payload, arrival.received, arrival.route == fleet::Arrival::live});
}

decode::Report read_held_report(const std::string& device, std::string_view payload) {
    decode::JsonParser parser;
    const decode::Json json = parser.parse(payload);
    const auto whole = [&](std::string_view name) {
        return static_cast<std::int64_t>(json[name].try_number().value_or(0));
    };
    const auto time = [&](std::string_view name) {
        return json[name].exists() ? std::optional(from_epoch_ms(whole(name))) : std::nullopt;
    };
    decode::Report report{.id = device,
                          .time = time("time_ms"),
                          .doubt = static_cast<decode::Doubt>(whole("doubt")),
                          .is_heartbeat = json["heartbeat"].exists(),
                          .ignition = json["ignition"].flag()};
    if (json["lat_e7"].exists()) {
        report.position = Position{{static_cast<std::int32_t>(whole("lat_e7"))},
                                   {static_cast<std::int32_t>(whole("lon_e7"))}};
    }
    for (const auto& [name, measure] : held_measures) {
        report.*measure = json[name].try_number();
    }
    if (const std::optional<std::string_view> code = json["status"].text()) {
        report.status = std::make_shared<decode::StatusReport>(decode::StatusReport{
            std::string(*code),
            json["crew"].exists() ? std::optional(read_texts(json["crew"])) : std::nullopt, whole("received"),
            whole("acknowledged")});
    }
    if (json["alarms"].exists()) {
        report.alarm = std::make_shared<decode::AlarmReport>(
            decode::AlarmReport{read_texts(json["alarms"]), time("alarm_ms")});
    }
    return report;
}

}  // namespace didban::services
