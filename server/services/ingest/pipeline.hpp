#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>

#include "services/ingest/commit_lock.hpp"
#include "services/ingest/ingest_transaction.hpp"
#include "services/ingest/shares/share_router.hpp"

namespace didban::services {

/// Applies the fleet's rules to reports and stores the results. It is safe to share between threads.
class Pipeline {
public:
    /// Receives the changes of each commit, with the version of the units layer that they build on. If
    /// `must_reload` is true, changes by other nodes may have been missed.
    using Listener = std::function<void(const std::vector<store::UnitChange>&, std::int64_t units_version,
                                        bool must_reload)>;

    Pipeline(store::Store store, Standards standards, fleet::Rules rules, Listener listener = {},
             fleet::Share share = {}, SessionSetup session = {})
        : store_(std::move(store)),
          standards_(std::move(standards)),
          rules_(std::move(rules)),
          listener_(std::move(listener)),
          share_(std::move(share)),
          router_(share_, std::move(session)) {}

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

    /// Returns the batch at that place in the queue, or null if it has not come yet.
    using Batches = std::function<Batch*(std::size_t)>;

    /// Commits the first batch, and perhaps some that follow it. Each is judged while the one before it is
    /// synced, and other nodes may ingest at the same time. Even if this throws, some may be committed.
    void ingest(Time now, const Batches& batches);
    void ingest(Time now, Batch& batch) {
        ingest(now, [&](std::size_t index) { return index == 0 ? &batch : nullptr; });
    }

    /// Returns true if this pipeline alone holds its share and its session on the broker. Call it only inside
    /// look() or a commit.
    bool claim_share();

    /// Lends the writing connection, outside any transaction.
    void look(const std::function<void(store::Store&)>& work);

    /// Commits reports that did not come through the broker. Returns false if any part went to the reject
    /// log.
    bool commit_reports(decode::Decoded& decoded, const mqtt::Message& message, Time now);

    bool sealing_due(Time now) const;

    /// Returns true if other nodes have made changes that the next commit would read.
    bool is_behind();

    const fleet::Share& share() const { return share_; }
    ShareRouter& router() { return router_; }
    const ShareRouter& router() const { return router_; }
    const Standards& standards() const { return standards_; }

    /// Returns the totals of all commits so far. It never waits for a commit.
    IngestCounters counters() const;

private:
    bool is_loaded() const;
    void bring_up_to_date(Time now, IngestCounters& counted);
    void settle(IngestTransaction& transaction, Time now);
    /// Returns the function that tells of the open transaction, for the caller to run once it is committed.
    std::function<void()> prepare_announcement(const IngestCounters& counted, Batch* batch);
    bool ingest_with(store::WriteLock lock, Time now, const Batches& batches);

    mutable CommitLock commit_lock_;
    store::Store store_;
    Standards standards_;
    fleet::Rules rules_;
    Listener listener_;
    fleet::Share share_;
    ShareRouter router_;
    std::int64_t units_version_ = 0;
    bool must_reload_ = false;
    std::unique_ptr<fleet::Fleet> fleet_;
    std::unique_ptr<dispatch::Missions> missions_;
    std::uint64_t generation_ = 0;

    mutable std::mutex counters_lock_;
    IngestCounters counters_;
};

}  // namespace didban::services
