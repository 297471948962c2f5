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
    /// An Identity::key.
    std::string device;
    /// Empty once it is revoked.
    std::string password_hash;
    /// The common name of the certificate that Didban made for it, if it made one.
    std::string certificate;
    /// Topic filters beyond its own topics, for a gateway.
    std::vector<std::string> publishes;
    std::vector<std::string> reads;
    Time created;

    bool is_revoked() const { return password_hash.empty(); }

    /// `key_of` gives the Identity::key of a level of the topic.
    bool may(bool publish, std::string_view topic,
             const std::function<std::string(std::string_view)>& key_of) const;
};

/// The file that the private broker's plugin reads.
std::string to_csv(const std::vector<Tracker>& trackers);
std::vector<Tracker> trackers_from_csv(std::string_view csv);

/// Filters separated by line breaks, as they are stored.
std::vector<std::string> filters_in(std::string_view lines);

/// A tracker's part of Mosquitto's acl_file, which cannot say "any spelling", and so lists the usual ones and
/// `heard`.
std::string mosquitto_rules(const Tracker& tracker, bool is_code, const std::vector<std::string>& heard);

}  // namespace didban::access
