#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>

#include "decode/decoder.hpp"
#include "dispatch/incidents/missions.hpp"
#include "mqtt/subscriber.hpp"
#include "services/ingest/commit_lock.hpp"
#include "store/store.hpp"

namespace didban::services {

struct IngestCounters {
    std::uint64_t messages = 0;
    std::uint64_t rejected = 0;
    /// This count includes the suspect fixes.
    std::uint64_t stored = 0;
    std::uint64_t suspect = 0;
    std::uint64_t duplicates = 0;
    /// Reports that were left to another share.
    std::uint64_t foreign = 0;
    /// Numbers the MQTT messages that were not repeats, across restarts. It tells how many messages ago an
    /// earlier one came.
    std::int64_t sequence = 0;
};

/// The operations that are allowed within one commit.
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

    /// Decodes and stores a message. Returns the reports that are now in the store, which are valid until the
    /// next call. Reports that belong to other shares are skipped.
    const decode::Decoded& take(const mqtt::Message& message, decode::Decoder& decoder,
                                fleet::Arrival arrival);

    /// Stores decoded reports. Any part that cannot be used goes to the reject log with `message`, and the
    /// result is then false.
    bool take(decode::Decoded& decoded, const mqtt::Message& message, const fleet::Arrival& arrival);

    /// Throws InputError for a report that cannot be used.
    void take(const decode::Report& report, const fleet::Arrival& arrival);

    /// Judges the fixes that had to wait for the others of this commit. Pipeline::commit() calls it.
    void settle(Time now);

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

/// Applies the fleet's rules to reports and stores the results. It is safe to share between threads.
class Pipeline {
public:
    /// Receives the changes of each commit, with the version of the units layer that they build on. If
    /// `must_reload` is true, changes by other nodes may have been missed.
    using Listener = std::function<void(const std::vector<store::UnitChange>&, std::int64_t units_version,
                                        bool must_reload)>;

    Pipeline(store::Store store, Standards standards, fleet::Rules rules, Listener listener = {},
             fleet::Share share = {})
        : store_(std::move(store)),
          standards_(std::move(standards)),
          rules_(std::move(rules)),
          listener_(std::move(listener)),
          share_(std::move(share)) {}

    /// Runs `work`, seals a part of the journal, and syncs to disk. If anything throws, nothing is kept or
    /// counted.
    void commit(Time now, const std::function<void(IngestTransaction&)>& work,
                store::Priority priority = store::Priority::ordinary);

    /// Works like commit(), for a dispatcher or a crew. It goes ahead of other commits, and seals nothing.
    void commit_urgently(Time now, const std::function<void(IngestTransaction&)>& work) {
        commit(now, work, store::Priority::urgent);
    }

    /// Returns true if an urgent commit is waiting. Work that can stop early should then do so.
    bool is_urgently_wanted() const { return commit_lock_.waiting(store::Priority::urgent) > 0; }

    /// Commits reports that did not come through the broker. Returns false if any part went to the reject
    /// log.
    bool commit_reports(decode::Decoded& decoded, const mqtt::Message& message, Time now);

    bool sealing_due(Time now) const;

    /// Returns true if other nodes have made changes that the next commit would read.
    bool is_behind();

    const fleet::Share& share() const { return share_; }
    const Standards& standards() const { return standards_; }

    /// Returns the totals of all commits so far. It never waits for a commit.
    IngestCounters counters() const;

private:
    mutable CommitLock commit_lock_;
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
