#include "services/ingest/shares/roster.hpp"

#include <algorithm>
#include <tuple>

#include "decode/json/json.hpp"
#include "decode/router.hpp"
#include "decode/topic.hpp"
#include "util/error.hpp"
#include "util/hash.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::services {

std::string write_announcement(const Announcement& announcement) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().members({{"session", announcement.session},
                                 {"share", announcement.share.name},
                                 {"rest", announcement.share.is_rest},
                                 {"joined", announcement.joined},
                                 {"token", announcement.token},
                                 {"leaving", announcement.is_leaving}});
    json.key("regions").begin_array();
    for (const std::string& region : announcement.share.regions) {
        json.text(region);
    }
    json.end_array().key("mappings").begin_array();
    for (const decode::MappingVersion& mapping : announcement.mappings) {
        json.object({{"topic", mapping.topic}, {"digest", static_cast<std::int64_t>(mapping.digest)}});
    }
    json.end_array().end_object();
    return text;
}

std::optional<Announcement> read_announcement(std::string_view text) {
    const auto text_in = [](decode::Json value) { return value.label().value_or(""); };
    Announcement announcement;
    try {
        decode::JsonParser parser;
        const decode::Json json = parser.parse(text);
        announcement = {.session = text_in(json["session"]),
                        .share = {.name = text_in(json["share"]), .is_rest = json["rest"].flag() == true},
                        .joined = json["joined"].time().value_or(latest_time),
                        .token = text_in(json["token"]),
                        .is_leaving = json["leaving"].flag() == true};
        json["regions"].for_each([&](std::string_view /*key*/, decode::Json region) {
            announcement.share.regions.insert(text_in(region));
        });
        json["mappings"].for_each([&](std::string_view /*key*/, decode::Json mapping) {
            const std::int64_t digest = whole_number(text_in(mapping["digest"])).value_or(0);
            announcement.mappings.push_back({text_in(mapping["topic"]), static_cast<std::uint64_t>(digest)});
        });
    } catch (const InputError&) {
        return std::nullopt;
    }
    if (announcement.share.name.empty() || !announcement.session.ends_with(announcement.share.name)) {
        return std::nullopt;
    }
    return announcement;
}

std::string announcement_key(std::string_view session) {
    return fmt::format("{:016x}", stable_hash(session));
}

std::uint64_t mapping_digest_for(const Announcement& announcement, std::string_view topic) {
    for (const decode::MappingVersion& mapping : announcement.mappings) {
        if (decode::topic_matches(mapping.topic, topic)) {
            return decode::topic_matches(decode::status_topic, topic) ? 0 : mapping.digest;
        }
    }
    return 0;
}

Roster Roster::read(std::string_view text) {
    Roster roster;
    for (const std::string_view line : split(text, '\n')) {
        if (std::optional<Announcement> entry = read_announcement(line)) {
            roster.entries_.push_back(std::move(*entry));
        }
    }
    return roster;
}

std::string Roster::write() const {
    std::string text;
    for (const Announcement& entry : entries_) {
        text += write_announcement(entry) + "\n";
    }
    return text;
}

bool Roster::apply(std::string_view key, std::string_view payload) {
    const auto has_key = [&](const Announcement& entry) { return announcement_key(entry.session) == key; };
    if (payload.empty()) {
        return std::erase_if(entries_, has_key) > 0;
    }
    const auto known = std::ranges::find_if(entries_, has_key);
    if (known != entries_.end() && write_announcement(*known) == payload) {
        return false;
    }
    std::optional<Announcement> announcement = read_announcement(payload);
    if (!announcement || !has_key(*announcement)) {
        return false;
    }
    std::erase_if(entries_, has_key);
    entries_.push_back(std::move(*announcement));
    std::ranges::sort(entries_, [](const Announcement& one, const Announcement& other) {
        return std::tie(one.joined, one.session) < std::tie(other.joined, other.session);
    });
    return true;
}

const Announcement* Roster::find(std::string_view session) const {
    const auto found = std::ranges::find(entries_, session, &Announcement::session);
    return found != entries_.end() ? &*found : nullptr;
}

// An old share keeps its regions until it leaves, which it does only after it has stored its backlog. So a
// share that replaces it never stores a unit's newer reports before the older ones.
const Announcement* Roster::owner(std::string_view region, std::string_view topic,
                                  std::uint64_t mapping_digest) const {
    const Announcement* oldest = nullptr;
    for (const Announcement& entry : entries_) {
        if (entry.is_leaving || (!topic.empty() && mapping_digest_for(entry, topic) != mapping_digest)) {
            continue;
        }
        if (entry.share.takes(region)) {
            return &entry;
        }
        if (oldest == nullptr) {
            oldest = &entry;
        }
    }
    return oldest;
}

bool Roster::mentions(std::string_view region) const {
    return std::ranges::any_of(
        entries_, [&](const Announcement& entry) { return entry.share.regions.contains(region); });
}

fleet::Share Roster::owned_by(std::string_view session, const fleet::Share& also) const {
    const auto is_owned = [&](std::string_view region) {
        const Announcement* found = owner(region);
        return also.takes(region) || (found != nullptr && found->session == session);
    };
    // All regions that no setting names have the same owner as the identifiers that have no region.
    fleet::Share owned{.name = also.name, .regions = also.regions, .is_rest = is_owned("")};
    for (const Announcement& entry : entries_) {
        owned.regions.insert(entry.share.regions.begin(), entry.share.regions.end());
    }
    std::erase_if(owned.regions,
                  [&](const std::string& region) { return is_owned(region) == owned.is_rest; });
    return owned;
}

}  // namespace didban::services
