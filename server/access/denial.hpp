#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "access/tracker.hpp"
#include "util/time.hpp"

namespace didban::access {

/// A sign-in or a publish that was denied. It never holds a password or a payload.
struct Denial {
    enum Kind { sign_in, publish };

    Kind kind = sign_in;
    /// The topic, or where the sign-in was tried.
    std::string topic;
    /// Says who was denied and why, and what to do about it.
    std::string reason;
    /// When it last happened, and how often.
    Time time;
    std::int64_t times = 1;
};

/// What is known about a client that was denied.
struct DeniedClient {
    std::string_view name;
    std::string_view address;
    /// The credentials that are stored under that name, or null.
    const Tracker* tracker = nullptr;
    /// The password that it gave. It is used only to keep it out of the trace.
    std::string_view password;
    /// True if the name and the password were typed into each other's boxes.
    bool is_swapped = false;
};

/// The reject log shows these in place of a topic.
inline constexpr std::string_view broker_sign_in = "mqtt sign-in";
inline constexpr std::string_view phone_sign_in = "http /osmand";

/// Each returns a denial with the remedy for its usual cause.
Denial denied_sign_in(std::string_view place, const DeniedClient& client);
Denial denied_publish(std::string_view topic, const DeniedClient& client);

/// Returns a denial for a cause that the caller knows.
Denial denial_of(Denial::Kind kind, std::string_view topic, const DeniedClient& client,
                 std::string_view remedy);

/// Holds denials until they are stored. Repeats are counted, and its size is bounded.
class PendingDenials {
public:
    void add(Denial denial);
    const std::vector<Denial>& all() const { return denials_; }
    void clear() { denials_.clear(); }

private:
    std::vector<Denial> denials_;
};

/// The private broker's plugin passes its denials to the server in this file of the broker's folder. It
/// writes the next one only after the server has read this one and deleted it.
inline constexpr std::string_view denials_file = "denials";
std::string to_csv(const std::vector<Denial>& denials);

/// Skips the rows that it cannot read.
std::vector<Denial> denials_from_csv(std::string_view csv);

}  // namespace didban::access
