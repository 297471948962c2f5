#include "decode/router.hpp"

#include <algorithm>

#include "decode/json/formats.hpp"
#include "decode/topic.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

std::vector<Mapping> built_in_mappings() {
    return {{std::string(status_topic), Format::status, {{.level = 2}}},
            {"avl/+/position", Format::position, {{.level = 2}}},
            {"avl/+/nmea", Format::nmea, {{.level = 2}}},
            {"avl/+/gpsd", Format::gpsd, {{.level = 2}}},
            {"ais/+", Format::ais, {{.level = 2}}},
            {"owntracks/+/+", Format::owntracks, {{.level = 3}}},
            {"owntracks/+/+/event", Format::owntracks, {{.level = 3}}},
            {"teltonika/+/data", Format::teltonika, {{.level = 2}}},
            {"positions", Format::traccar, {{.pointer = "/device/uniqueId"}}}};
}

/// Returns the device's id. Each pointer is tried in the record, and then in the message that holds it. `id`
/// must be empty, and is passed only so that its memory is used again.
std::string id_of(const Mapping& mapping, std::string_view topic, Json record, Json message,
                  std::string id = {}) {
    for (const IdPart& part : mapping.id) {
        if (part.level != 0) {
            if (topic.empty()) {
                return {};
            }
            const std::string_view level = topic_level(topic, part.level);
            if (level.empty()) {
                refuse("level {} of the topic should name the device, but is empty", part.level);
            }
            id += level;
        } else if (!part.pointer.empty()) {
            const Json holder = record.at(part.pointer).exists() ? record : message;
            const std::string label = holder.at(part.pointer).label().value_or("");
            if (label.empty()) {
                refuse("the device's id should be at {}, but is missing", part.pointer);
            }
            id += label;
        } else {
            id += part.text;
        }
    }
    check_id(id);
    return id;
}

void read_record(const Mapping& mapping, std::string_view topic, Json record, Json message, Decoded& out) {
    if (mapping.format == Format::json && !is_wanted(mapping, record)) {
        return;
    }
    const std::string from_payload = out.sender.empty() ? id_of(mapping, topic, record, message) : "";
    const std::string_view id = out.sender.empty() ? from_payload : out.sender;
    switch (mapping.format) {
        case Format::position: return read_position(id, record, out);
        case Format::status: return read_status(id, record, out);
        case Format::owntracks:
            return read_owntracks(id, topic.starts_with("owntracks/") ? topic_level(topic, 2) : "", record,
                                  out);
        case Format::teltonika: return read_teltonika(id, record, out);
        case Format::traccar: return read_traccar(id, record, out);
        case Format::gpsd: return read_gpsd(id, record, out);
        case Format::json: return read_mapped(mapping, id, record, out);
        case Format::nmea:
        case Format::ais: refuse("expected sentences, not JSON");
    }
}

}  // namespace

TopicRouter::TopicRouter(std::vector<Mapping> mappings) : routes_(built_in_mappings()) {
    // Statuses stay first: another format's problems could quote a private code.
    routes_.insert(routes_.begin() + 1, std::make_move_iterator(mappings.begin()),
                   std::make_move_iterator(mappings.end()));
}

const Mapping* TopicRouter::find(std::string_view topic) const {
    for (const Mapping& route : routes_) {
        if (topic_matches(route.topic, topic)) {
            return &route;
        }
    }
    return nullptr;
}

std::vector<std::string> TopicRouter::filters() const {
    std::vector<std::string> kept;
    for (const Mapping& route : routes_) {
        if (std::ranges::none_of(kept,
                                 [&](const auto& wider) { return topic_matches(wider, route.topic); })) {
            std::erase_if(kept, [&](const auto& narrower) { return topic_matches(route.topic, narrower); });
            kept.push_back(route.topic);
        }
    }
    return kept;
}

Mapping built_in_mapping(Format format) {
    const std::vector<Mapping> all = built_in_mappings();
    return *std::ranges::find(all, format, &Mapping::format);
}

void name_sender(const Mapping& mapping, std::string_view topic, std::string& sender) {
    const bool needs_payload =
        std::ranges::any_of(mapping.id, [](const IdPart& part) { return !part.pointer.empty(); });
    sender.clear();
    if (!needs_payload && !mapping.id.empty()) {
        sender = id_of(mapping, topic, {}, {}, std::move(sender));
    }
}

void read_json(const Mapping& mapping, std::string_view topic, Json message, Decoded& out) {
    const Json records = mapping.records.empty() ? message : message.at(mapping.records);
    if (!records.exists()) {
        refuse("the message has nothing at {}", mapping.records);
    }
    for_each_object(records, out, [&](Json record) { read_record(mapping, topic, record, message, out); });
}

void read_payload(const Mapping& mapping, std::string_view topic, std::string_view payload,
                  JsonParser& parser, Decoded& out) {
    if (mapping.format == Format::status) {
        const std::string_view text = trim(without_padding(payload));
        if (!text.starts_with('{') && !text.starts_with('[')) {
            const std::string id = id_of(mapping, topic, {}, {});
            read_bare_status(id, text.starts_with('"') ? *parser.parse(text).text() : text, out);
            return;
        }
    }
    read_json(mapping, topic, parser.parse(payload), out);
}

}  // namespace didban::decode
