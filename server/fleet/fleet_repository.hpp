#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "decode/report.hpp"
#include "fleet/events/alarm_episode.hpp"
#include "fleet/events/event.hpp"
#include "fleet/position/interference/disturbance.hpp"
#include "fleet/position/last_position.hpp"
#include "fleet/status/status_repository.hpp"

namespace didban::fleet {

/// Anything that is registered as a unit or was ever heard.
struct UnitRecord {
    UnitId id = 0;
    std::string code;
    bool registered = false;
    bool retired = false;
    std::string station;
    std::string roles;
    std::vector<std::string> conditions;
};

/// The latest report of an AIS station that is not a unit.
struct Vessel {
    std::string mmsi;
    decode::VesselReport details;
    /// For a distress beacon: "active" or "test".
    std::optional<std::string> beacon;
    Time heard;
    std::optional<Fix> fix;
};

/// The stored state that the fleet's rules need. Every call belongs to the caller's transaction, and reads
/// see the writes before them.
class FleetRepository {
public:
    virtual ~FleetRepository() = default;

    virtual std::vector<UnitRecord> units() = 0;
    /// The code must not be among units().
    virtual UnitId add_unit(std::string_view code) = 0;

    /// Keeps the first few ways in which a tracker has spelt its identifier.
    virtual void note_spelling(std::string_view key, std::string_view spelling) = 0;
    virtual std::vector<std::string> spellings(std::string_view key) = 0;

    /// The reference is valid until the next add_unit().
    virtual const LastPosition& last_position(UnitId unit) = 0;

    /// Says that the unit's last position will be needed soon. It changes nothing but the speed.
    virtual void prefetch(UnitId /*unit*/) {}

    /// Adds a fix or replaces an earlier version of it. `received` is when the tracker was heard.
    virtual void record(const JournalEntry& entry, Time received) = 0;

    /// Returns the unit's fixes in order, suspect ones too.
    virtual std::vector<Fix> fixes(UnitId unit, Period period) = 0;

    /// Like fixes(), for fixes whose verdicts will not change. If a part of the history is out of reach, this
    /// period is not judged again later.
    virtual std::vector<Fix> context_fixes(UnitId unit, Period period) { return fixes(unit, period); }

    /// Returns a time from `from` on before which the unit has no further fix, or nothing if it has none at
    /// all.
    virtual std::optional<Time> next_fix_time(UnitId unit, Time from) = 0;

    /// Finds the unit's marker again after the fix that it stood on has left the track.
    virtual void rewind_marker(UnitId unit) = 0;

    virtual StatusRepository& statuses() = 0;

    virtual void set_condition(UnitId unit, std::string_view name, bool holds) = 0;
    virtual void add_event(const Event& event) = 0;

    /// Returns the unit's events in the period, withdrawn ones too, in order of time.
    virtual std::vector<Event> events(std::string_view code, Period period) = 0;

    /// Stores the time, the position and the withdrawal of a stored event.
    virtual void update_event(const Event& event) = 0;

    virtual std::vector<Disturbance> disturbances() = 0;
    virtual void replace_disturbances(const std::vector<Disturbance>& all) = 0;

    /// Returns the stored episodes of one alarm, newest first. Only a device's latest ones are kept.
    virtual std::vector<AlarmEpisode> alarm_episodes(std::string_view device, std::string_view name) = 0;
    virtual void save_alarm_episode(const AlarmEpisode& episode) = 0;

    virtual std::optional<Vessel> vessel(std::string_view mmsi) = 0;
    virtual void save_vessel(const Vessel& vessel) = 0;
    /// Deletes all vessels except the `keep` most recently heard. Beacons are never deleted.
    virtual void forget_vessels(std::size_t keep) = 0;
};

}  // namespace didban::fleet
