#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>

#include "decode/decoder.hpp"
#include "dispatch/missions.hpp"
#include "mqtt/subscriber.hpp"
#include "store/store.hpp"

namespace didban::services {

struct IngestCounters {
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
class IngestTransaction {
public:
    IngestTransaction(store::Store& store, fleet::Fleet& fleet, dispatch::Missions& missions,
                      const Standards& standards, IngestCounters& counters, const fleet::Share& share)
        : store_(store),
          fleet_(fleet),
          missions_(missions),
          standards_(standards),
          counters_(counters),
          share_(share) {}

    /// Returns the reports that are now in the store, valid until the next call. Those of other shares are
    /// passed over.
    const decode::Decoded& take(const mqtt::Message& message, decode::Decoder& decoder,
                                fleet::Arrival arrival);

    /// Whatever cannot be used goes to the reject log under `message`. False if there was any such part.
    bool take(decode::Decoded& decoded, const mqtt::Message& message, const fleet::Arrival& arrival);

    /// Throws InputError for a report that cannot be used.
    void take(const decode::Report& report, const fleet::Arrival& arrival);

    fleet::Fleet& fleet() { return fleet_; }
    dispatch::Missions& missions() { return missions_; }
    store::Store& store() { return store_; }

private:
    bool is_foreign(const decode::Report& report);
    bool is_untimed_repeat(const mqtt::Message& message);
    void reject(const decode::Decoded& decoded, const mqtt::Message& message, Time received);

    store::Store& store_;
    fleet::Fleet& fleet_;
    dispatch::Missions& missions_;
    const Standards& standards_;
    IngestCounters& counters_;
    const fleet::Share& share_;
    decode::Decoded decoded_;
};

/// Takes reports through the fleet's rules into the store. Safe to share between threads.
class Pipeline {
public:
    /// Hears of each commit's changes, with the version of the units layer that they build on. `is_afresh`
    /// says that the changes of other nodes may have been missed.
    using Listener = std::function<void(const std::vector<store::UnitChange>&, std::int64_t units_version,
                                        bool is_afresh)>;

    Pipeline(store::Store store, Standards standards, fleet::Rules rules, Listener listener = {},
             fleet::Share share = {})
        : store_(std::move(store)),
          standards_(std::move(standards)),
          rules_(std::move(rules)),
          listener_(std::move(listener)),
          share_(std::move(share)) {}

    /// Runs `work`, seals a little, and syncs. If anything throws, nothing is kept or counted.
    void commit(Time now, const std::function<void(IngestTransaction&)>& work);

    /// Commits reports that did not come through the broker. Returns false if any part went to the reject
    /// log.
    bool commit_reports(decode::Decoded& decoded, const mqtt::Message& message, Time now);

    bool sealing_due(Time now) const;

    /// Whether a commit would bring news of other nodes.
    bool is_behind();

    const fleet::Share& share() const { return share_; }
    const Standards& standards() const { return standards_; }

    /// Of all commits so far. Never waits for one.
    IngestCounters counters() const;

private:
    mutable std::mutex commit_lock_;
    store::Store store_;
    Standards standards_;
    fleet::Rules rules_;
    Listener listener_;
    fleet::Share share_;
    std::int64_t units_version_ = 0;
    std::unique_ptr<fleet::Fleet> fleet_;
    std::unique_ptr<dispatch::Missions> missions_;
    std::uint64_t generation_ = 0;

    mutable std::mutex counters_lock_;
    IngestCounters counters_;
};

}  // namespace didban::services
