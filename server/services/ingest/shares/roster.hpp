#pragma once

#include <optional>
#include <string>
#include <vector>

#include "decode/mapping/mapping.hpp"
#include "fleet/region.hpp"
#include "util/time.hpp"

namespace didban::services {

/// What the holder of a share publishes on its broker. It promises that the broker keeps every later message
/// in that session.
struct Announcement {
    /// The client identifier of the session.
    std::string session;
    fleet::Share share;
    std::vector<decode::MappingVersion> mappings;
    Time joined;
    /// It differs for each connection, so it shows which broker the holder of a share is on.
    std::string token;
    /// The session takes no later messages, but it may still hold earlier ones.
    bool is_leaving = false;
};

std::string write_announcement(const Announcement& announcement);

/// Returns nothing for any other text.
std::optional<Announcement> read_announcement(std::string_view text);

/// Returns the last level of the topic on which a session is announced.
std::string announcement_key(std::string_view session);

/// Returns the digest of the mapping by which the announced session reads a topic.
std::uint64_t mapping_digest_for(const Announcement& announcement, std::string_view topic);

/// The shares of one broker, as one session has learnt them from the messages that it has read so far. All
/// sessions get the announcements at the same places among the trackers' messages. So they agree on who
/// stores each report, however far behind one of them is.
class Roster {
public:
    /// Reads what write() gave. Empty text gives an empty roster.
    static Roster read(std::string_view text);
    std::string write() const;

    /// Applies a message on the topic that ends with `key`. An empty payload removes the share. Returns false
    /// if nothing has changed.
    bool apply(std::string_view key, std::string_view payload);

    /// The oldest comes first.
    const std::vector<Announcement>& entries() const { return entries_; }
    const Announcement* find(std::string_view session) const;

    /// Returns the oldest share that takes the region, or else the oldest of all. With a topic, only those
    /// count that read it by the given mapping. Returns null if there is none.
    const Announcement* owner(std::string_view region, std::string_view topic = {},
                              std::uint64_t mapping_digest = 0) const;

    /// Returns true if the settings of some share name the region.
    bool mentions(std::string_view region) const;

    /// Returns the regions that the session owns, together with those of `also`.
    fleet::Share owned_by(std::string_view session, const fleet::Share& also = {.is_rest = false}) const;

private:
    std::vector<Announcement> entries_;
};

}  // namespace didban::services
