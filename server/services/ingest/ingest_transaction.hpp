#pragma once

#include <cstdint>

#include "dispatch/incidents/missions.hpp"
#include "services/ingest/batch.hpp"
#include "store/store.hpp"

namespace didban::services {

class ShareRouter;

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
                      const Standards& standards, IngestCounters& counters, const fleet::Share& share,
                      ShareRouter* router = nullptr)
        : store_(store),
          fleet_(fleet),
          missions_(missions),
          standards_(standards),
          counters_(counters),
          share_(share),
          router_(router) {}

    /// Decodes and stores a message. Reports that belong to other shares are skipped.
    void take(const mqtt::Message& message, decode::Decoder& decoder, const fleet::Arrival& arrival);

    /// Does the same for a batch that is decoded already.
    void take(Batch& batch);

    /// Returns true if the batch changes only units that this node owns, so that other nodes may write too.
    bool owns_units_of(const Batch& batch);

    /// Makes this node the owner of the units of a batch that it has taken.
    void take_ownership_of(const Batch& batch);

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
    void take_message(const mqtt::Message& message, decode::Decoded& decoded, fleet::Arrival arrival);
    bool find_units(const Batch& batch, std::vector<fleet::UnitId>& units);
    bool is_untimed_repeat(const mqtt::Message& message);
    void reject(const decode::Decoded& decoded, const mqtt::Message& message, Time received);

    store::Store& store_;
    fleet::Fleet& fleet_;
    dispatch::Missions& missions_;
    const Standards& standards_;
    IngestCounters& counters_;
    const fleet::Share& share_;
    /// Without one, all reports are stored.
    ShareRouter* router_;
};

}  // namespace didban::services
