#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>

#include "decode/decoder.hpp"
#include "dispatch/missions.hpp"
#include "mqtt/subscriber.hpp"
#include "store/store.hpp"

namespace didban {

struct Tally {
    std::uint64_t messages = 0;
    std::uint64_t rejected = 0;
    /// Suspect ones included.
    std::uint64_t stored = 0;
    std::uint64_t suspect = 0;
    std::uint64_t duplicates = 0;
    /// Reports that were left to another share.
    std::uint64_t foreign = 0;
    /// Counts MQTT messages that were not repeats, across restarts, to tell how long ago one came.
    std::int64_t sequence = 0;
};

/// What can be done within one commit.
class Intake {
public:
    Intake(Store& store, Fleet& fleet, Missions& missions, const Standards& standards, Tally& tally,
           const Share& share)
        : store_(store),
          fleet_(fleet),
          missions_(missions),
          standards_(standards),
          tally_(tally),
          share_(share) {}

    /// Returns the reports that are now in the store, valid until the next call. Those of other shares are
    /// passed over.
    const Decoded& take(const Message& message, Decoder& decoder, Arrival arrival);

    /// Whatever cannot be used goes to the reject log under `message`. False if there was any such part.
    bool take(Decoded& decoded, const Message& message, const Arrival& arrival);

    /// Throws InputError for a report that cannot be used.
    void take(const Report& report, const Arrival& arrival);

    Fleet& fleet() { return fleet_; }
    Missions& missions() { return missions_; }
    Store& store() { return store_; }

private:
    bool is_foreign(const Report& report);
    bool is_untimed_repeat(const Message& message);
    void reject(const Decoded& decoded, const Message& message, Time received);

    Store& store_;
    Fleet& fleet_;
    Missions& missions_;
    const Standards& standards_;
    Tally& tally_;
    const Share& share_;
    Decoded decoded_;
};

/// Takes reports through the fleet's rules into the store. Safe to share between threads.
class Pipeline {
public:
    /// Hears of each commit's changes, with the version of the units layer that they build on. `is_afresh`
    /// says that the changes of other nodes may have been missed.
    using Listener =
        std::function<void(const std::vector<UnitChange>&, std::int64_t units_version, bool is_afresh)>;

    Pipeline(Store store, Standards standards, Rules rules, Listener listener = {}, Share share = {})
        : store_(std::move(store)),
          standards_(std::move(standards)),
          rules_(std::move(rules)),
          listener_(std::move(listener)),
          share_(std::move(share)) {}

    /// Runs `work`, seals a little, and syncs. If anything throws, nothing is kept or counted.
    void commit(Time now, const std::function<void(Intake&)>& work);

    bool sealing_due(Time now) const;

    /// Whether a commit would bring news of other nodes.
    bool is_behind();

    const Share& share() const { return share_; }
    const Standards& standards() const { return standards_; }

    /// Of all commits so far. Never waits for one.
    Tally tally() const;

private:
    mutable std::mutex commit_lock_;
    Store store_;
    Standards standards_;
    Rules rules_;
    Listener listener_;
    Share share_;
    std::int64_t units_version_ = 0;
    std::unique_ptr<Fleet> fleet_;
    std::unique_ptr<Missions> missions_;
    std::uint64_t generation_ = 0;

    mutable std::mutex tally_lock_;
    Tally tally_;
};

}  // namespace didban
