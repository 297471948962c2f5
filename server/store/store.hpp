#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "dispatch/incident.hpp"
#include "fleet/fleet_repository.hpp"
#include "registry/asset_store.hpp"
#include "store/unit_change.hpp"

namespace didban::store {

class HistoryReader;
class RetentionRepository;
class AccessRepository;
class RejectLog;
class UntimedMessages;
class Checkpoints;
class Outbox;
class Alerts;

/// One connection to the store, for one thread. Any number may be open, in any number of processes.
class Store {
public:
    enum class Missing { create, refuse };

    /// `address` is a SpatiaLite file or a PostgreSQL URL. `track_gap` is the silence at which a stored line
    /// breaks.
    Store(const std::string& address, Missing missing, Duration track_gap);
    ~Store();
    Store(Store&&) noexcept;

    static bool is_url(std::string_view address);

    /// Runs `work` on one unchanging view of the store, holding up no writer.
    void read(const std::function<void()>& work);

    /// Runs `work` as one transaction, synced to disk before this returns. If it throws, nothing is kept.
    void write(const std::function<void()>& work);

    /// Like write(), but always undone: for a dry run.
    void dry_run(const std::function<void()>& work);

    /// How long write() waits for another writer; a minute unless set.
    void wait_for_locks(Duration longest);

    registry::AssetStore& assets();
    HistoryReader& history();
    RejectLog& reject_log();
    UntimedMessages& untimed_messages();
    Checkpoints& checkpoints();
    Outbox& outbox();
    Alerts& alerts();
    dispatch::IncidentStore& incidents();
    AccessRepository& access_repository();
    RetentionRepository& retention_repository();

    /// Inside write() only.
    fleet::FleetRepository& fleet_repository();

    /// Changes whenever what was read from assets() or ledger() in an earlier write() may be out of date.
    std::uint64_t generation() const;

    /// Whether several servers may write to it.
    bool is_shared() const;

    /// Inside write() only. True if this connection now holds the share, which it does until it breaks or
    /// closes.
    bool claim(std::string_view share);

    /// Whether another node has committed since this connection's last write().
    bool is_behind();

    /// Inside write() only. What other nodes have changed beyond what ledger() shows by itself.
    PeerNews take_peer_news();

    /// Whether seal_some() has work to do.
    bool sealing_due(Time now) const;

    /// Inside write() only. They move fixes from the journal into the track lines that GIS programs see.
    void seal_some(Time now);
    void seal_all();

    /// Inside write() only. Deletes the sealed fixes of one UTC day that `leaves` accepts, and counts them.
    std::size_t remove_fixes(fleet::UnitId unit, Period day,
                             const std::function<bool(const fleet::Fix&)>& leaves);

    /// Makes PostgreSQL's partitions for the coming months.
    void prepare_months();

    /// Inside write() only. The units that have changed, which the caller undertakes to tell the live views
    /// of. Any other writer's changes make those views read all units again.
    std::vector<UnitChange> announce_changes();

    /// Inside write() only. Tells the maps to fetch a layer again.
    void note_change(std::string_view layer);

    /// Inside write() only. Takes the place of any earlier road map.
    void replace_roads(std::string_view packed);

    /// Random, and fixed when the store was created.
    std::string id();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace didban::store
