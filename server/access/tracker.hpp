#pragma once

#include <functional>
#include <string>
#include <vector>

#include "util/time.hpp"

namespace didban::access {

/// The broker's user name for Didban itself, which may do anything.
inline constexpr std::string_view server_user = "didban";

/// A tracker's credentials, and what they allow.
struct Tracker {
    /// The tracker's Identity::key.
    std::string device;
    /// This is empty once the credentials are revoked.
    std::string password_hash;
    /// The common name of the certificate that Didban made for it, if it made one.
    std::string certificate;
    /// Topic filters beyond its own topics, for a gateway.
    std::vector<std::string> publishes;
    std::vector<std::string> reads;
    Time created;

    bool is_revoked() const { return password_hash.empty(); }

    /// Returns true if the tracker may publish on the topic, or read it if `publish` is false. `key_of`
    /// returns the Identity::key for a level of the topic.
    bool may(bool publish, std::string_view topic,
             const std::function<std::string(std::string_view)>& key_of) const;
};

/// These write and read the file from which the private broker's plugin learns the credentials.
std::string to_csv(const std::vector<Tracker>& trackers);
std::vector<Tracker> trackers_from_csv(std::string_view csv);

/// Splits topic filters that are stored with line breaks between them.
std::vector<std::string> filters_in(std::string_view lines);

/// Returns a tracker's part of Mosquitto's acl_file. That file cannot say "any spelling", so it lists the
/// usual spellings and those in `heard`.
std::string mosquitto_rules(const Tracker& tracker, bool is_code, const std::vector<std::string>& heard);

}  // namespace didban::access
