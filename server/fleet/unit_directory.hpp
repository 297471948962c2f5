#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "fleet/position/clock/clock_estimator.hpp"
#include "fleet/rules.hpp"
#include "fleet/spelling_cache.hpp"
#include "fleet/unit.hpp"
#include "registry/binding.hpp"

namespace didban::fleet {

/// The registered station, or else the base that an ambulance's code names; empty if there is neither.
std::string home_station(const UnitRecord& unit, const std::optional<Code>& code);

Mobility mobility_of(const UnitRecord& unit, const std::optional<Code>& code);

/// A tracker, under one identity whatever the spelling.
struct Sender {
    std::string key;
    /// Its own entry among the units, once it has one.
    Unit* own = nullptr;
    /// True if the key is a valid code.
    bool is_code = false;
    /// True if it counts towards the limit on unregistered identifiers.
    bool is_counted = false;
    std::vector<std::pair<Period, Unit*>> bindings;
    /// How far its clock is ahead, by the settings. A device with this setting gets no estimate.
    Duration clock_offset{};
    ClockEstimator clock_estimator;
    /// The latest time, as sent, of a new fix. It is empty until one has come since the server started.
    std::optional<Time> newest_sent;
    /// The time given to its last fix that had none.
    Time last_assigned = earliest_time;

    /// Returns null if it is bound to no unit at that time.
    Unit* bound_at(Time time) const;
};

/// Finds the unit that an identifier stands for. References stay valid.
class UnitDirectory {
public:
    UnitDirectory(FleetRepository& repository, const std::vector<registry::Binding>& bindings,
                  const Standards& standards, const Rules& rules);

    /// Throws InputError for a new identifier when too many unregistered ones are tracked.
    Sender& sender(const std::string& id);

    /// Holds the senders that have been met lately, under the spellings that they use.
    SpellingCache& spellings() { return spellings_; }

    /// Returns true if that limit was reached, or an identifier refused, since the last call.
    bool take_limit_reached() { return std::exchange(has_reached_limit_, false); }

    /// Takes in a unit that another node has added, or whose conditions it has changed.
    void update(const UnitRecord& record);

    /// The unit that the identifier means at that time, if it is bound or was registered or tracked.
    Unit* find(const std::string& id, Time time);

    /// Returns the entry that has this canonical code, whatever it is bound to, or null.
    Unit* find_own(const std::string& key) {
        const auto found = senders_.find(key);
        return found != senders_.end() ? found->second.own : nullptr;
    }

    /// Returns the sender's own entry, which is made at its first report.
    Unit& own_unit(Sender& sender);

    /// Its code and the devices bound to it then, in each spelling that they have used.
    std::vector<std::string> names_of(const Unit& unit, Time time);

    /// Returns the first moment after `time` at which a binding starts or has ended, or latest_time.
    Time next_rebinding(Time time) const;

    /// Counts the times that an identifier was met in another spelling than its canonical one.
    std::size_t spellings_seen() const { return spellings_seen_; }

    /// These carry the samples of the clocks, which are kept only in memory, to a directory that replaces
    /// this one.
    ClockEstimators clock_estimators() const;
    void restore_clock_estimators(const ClockEstimators& estimators);

    Unit& unit(UnitId id) { return *by_id_.at(id); }
    std::deque<Unit>& units() { return units_; }

private:
    Unit& add(const UnitRecord& record);
    Sender& by_key(const std::string& key);
    static bool needs_place(const Sender& sender);
    bool is_full(bool of_codes) const;
    void count_as_tracked(Sender& sender);

    FleetRepository& repository_;
    const Standards& standards_;
    const Rules& rules_;
    std::deque<Unit> units_;
    std::unordered_map<UnitId, Unit*> by_id_;
    std::unordered_map<std::string, Sender> senders_;
    SpellingCache spellings_;
    std::size_t spellings_seen_ = 0;
    /// Valid codes and other identifiers each have the whole limit, so that junk cannot shut out a code.
    std::size_t unregistered_codes_ = 0;
    std::size_t unregistered_devices_ = 0;
    bool has_reached_limit_ = false;
};

}  // namespace didban::fleet
