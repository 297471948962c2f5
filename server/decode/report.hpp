#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "geo/position.hpp"
#include "util/time.hpp"

namespace didban::decode {

/// A reason that the tracker itself gives for doubting its position.
enum class Doubt { none, simulated, estimated, coarse };

/// A message on avl/ID/status, as it was sent. The fleet interprets its codes.
struct StatusReport {
    /// A radio code or the name of a status, in ASCII digits. It is empty when only the crew changes.
    std::string code;
    std::optional<std::vector<std::string>> crew;
    /// The number of the incident whose mission the device has received, or the crew has acknowledged, or 0.
    std::int64_t received = 0;
    std::int64_t acknowledged = 0;
};

/// What AIS says of its sender, whose MMSI is the report's id.
struct VesselReport {
    std::optional<std::string> name;
    std::optional<std::string> call_sign;
    std::optional<int> ship_type;
    /// 14 is an active distress beacon, and 15 one under test.
    std::optional<int> navigation_status;
    /// A safety broadcast, such as "SART ACTIVE" or "SART TEST".
    std::optional<std::string> safety_text;
};

/// The alarms in one report.
struct AlarmReport {
    /// Such as "sos" or "accident". data/alarms.csv lists the names that Didban knows.
    std::vector<std::string> names;
    /// When they were raised, if the format tells that apart from the time of the fix.
    std::optional<Time> time;
};

/// One report of a tracker, in Didban's units. Every report except a last will shows that its sender was
/// heard.
struct Report {
    /// A code or a device identifier, as sent.
    std::string id;
    /// The time as it was sent. It is empty when the tracker gave none.
    std::optional<Time> time;
    /// Empty when the tracker has no fix. The position 0,0 counts as no fix.
    std::optional<Position> position;
    std::optional<double> speed_kmh;
    /// Degrees clockwise from north, from 0 to under 360.
    std::optional<double> heading;
    std::optional<double> altitude_m;
    std::optional<double> accuracy_m;
    Doubt doubt = Doubt::none;
    /// True for a last will, which the broker sends when it has lost the tracker. The tracker was not heard.
    bool offline = false;
    /// The tracker spoke, but said nothing about its receiver or is asleep. Unlike a lost fix, this is no
    /// sign of jamming.
    bool is_heartbeat = false;
    std::optional<bool> ignition;
    /// From 0 to 100.
    std::optional<double> battery_percent;
    std::shared_ptr<const StatusReport> status;
    std::shared_ptr<const VesselReport> vessel;
    std::shared_ptr<const AlarmReport> alarm;
    /// The tracker sent a time that could not be read, so the report may be much older than its arrival.
    bool has_unreadable_time = false;
    /// The user level of an OwnTracks topic. It shows when two phones have the same device name.
    std::string user;
};

/// One message may hold both good and unreadable parts; the good ones are kept.
struct Decoded {
    std::vector<Report> reports;
    /// Each problem names its cause and its place in the message.
    std::vector<std::string> problems;
    /// The device, or the AIS receiver, that the topic names. Empty when only the payload names one.
    std::string sender;
    /// The payload may hold a private radio code, so its bytes must not be logged. Problems never quote it.
    bool confidential = false;
    /// The digest of the mapping that read it. It is 0 for a built-in topic, and 1 if nothing fits the topic.
    std::uint64_t mapping_digest = 0;

    void clear() {
        reports.clear();
        problems.clear();
        sender.clear();
        confidential = false;
        mapping_digest = 0;
    }
};

}  // namespace didban::decode
