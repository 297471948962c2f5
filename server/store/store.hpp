#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "dispatch/incidents/incident.hpp"
#include "fleet/fleet_repository.hpp"
#include "registry/asset_store.hpp"
#include "store/unit_change.hpp"
#include "store/write_lock.hpp"
#include "store/writer_queue.hpp"

namespace didban::store {

class HistoryReader;
class RetentionRepository;
class AccessRepository;
class CrewDevices;
class Personnel;
class Closures;
class Calibrations;
class ImportedIncidents;
class RejectLog;
class UntimedMessages;
class HeldMessages;
class ShareRecords;
class Checkpoints;
class Outbox;
class Alerts;
class PlaceRepository;
class StagedImports;
class AssetOverlay;
class LargeValues;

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
    void write(const std::function<void()>& work) { write(Priority::ordinary, work); }
    void write(Priority priority, const std::function<void()>& work, WriteLock lock = WriteLock::exclusive);

    /// Commits what write() has done so far, and lets it go on while that is synced. `on_committed` runs on
    /// this thread once the commit is on the disk, at the latest before write() ends.
    void commit_in_background(std::function<void()> on_committed);

    /// Works like write(), but always rolls back.
    void dry_run(const std::function<void()>& work);

    /// Sets how long write() waits for another writer. The default is a minute.
    void wait_for_locks(Duration longest);

    /// Returns true if another connection may be waiting for the write lock.
    bool may_have_waiting_writers();

    /// Tells other programs that a server uses the store, for as long as this connection is open.
    void announce_server();

    /// Returns true if a server uses the store. Long work must then not hold the write lock.
    bool has_server();

    registry::AssetStore& assets();
    AssetOverlay& asset_overlay();
    StagedImports& staged_imports();
    LargeValues& large_values();
    HistoryReader& history();
    RejectLog& reject_log();
    UntimedMessages& untimed_messages();
    HeldMessages& held_messages();
    ShareRecords& share_records();
    Checkpoints& checkpoints();
    Outbox& outbox();
    Alerts& alerts();
    PlaceRepository& places();
    dispatch::IncidentStore& incidents();
    ImportedIncidents& imported_incidents();
    Closures& closures();
    Calibrations& calibrations();
    AccessRepository& access_repository();
    CrewDevices& crew_devices();
    Personnel& personnel();
    RetentionRepository& retention_repository();

    /// Call it only inside write().
    fleet::FleetRepository& fleet_repository();

    /// Returns a number that changes whenever what was read from assets() or fleet_repository() in an earlier
    /// write() may be out of date.
    std::uint64_t generation() const;

    /// Returns true if other nodes may write to the store too.
    bool is_shared() const;

    /// Tries to take the lock on a share, and returns true if this connection holds it. The lock lasts until
    /// the connection breaks or closes, and only a write() notices that it has broken.
    bool claim(std::string_view share);

    /// Returns true if another node has committed since this connection's last write().
    bool is_behind();

    /// Returns the changes of other nodes that the caller must apply to its own caches. Call it only inside
    /// write().
    PeerNews take_peer_news();

    /// Returns true if a write() with the shared lock may change all these units. Otherwise an exclusive one
    /// must take them first. Call both only inside write().
    bool owns(std::span<const fleet::UnitId> units);
    void take_ownership(std::span<const fleet::UnitId> units);

    /// Returns true if seal_some() has work to do.
    bool sealing_due(Time now) const;
    bool sealing_needs_exclusive_lock() const;

    /// Sealing moves fixes from the journal into the track lines that GIS programs see. Call these only
    /// inside write().
    void seal_some(Time now);
    void seal_all();

    /// Makes a round of sealing due now. Call it only inside write().
    void start_sealing();

    /// Gives a little free space back to the file system, and returns true if there is more. Call it only
    /// inside write().
    bool release_some_free_space();

    /// Packs again a little of a unit's history from `from` on, if an earlier release packed it. Returns the
    /// time to go on from, or nothing at the end. Call it only inside write().
    std::optional<Time> repack_some(fleet::UnitId unit, Time from);

    /// Deletes the sealed fixes of one UTC day for which `leaves` returns true, and returns their number.
    /// Call it only inside write().
    std::size_t remove_fixes(fleet::UnitId unit, Period day,
                             const std::function<bool(const fleet::Fix&)>& leaves);

    /// Takes unregistered units off the maps, and keeps their history. Every server then reads its fleet
    /// again. Call it only inside write().
    void forget_units(const std::vector<fleet::UnitId>& units);

    /// Makes the partitions of history for the coming months, if the database has partitions.
    void prepare_months();

    /// Returns the units that have changed. The caller must pass them on to the live views. After changes by
    /// a writer that does not call this, those views read all units again. Call it only inside write().
    std::vector<UnitChange> announce_changes();

    /// Tells the maps to fetch a layer again. Call it only inside write().
    void note_change(std::string_view layer);

    /// Makes every server and map drop what it has worked out from the code tables. Call it only inside
    /// write().
    void note_new_tables();

    /// Returns the random identifier that the store was given when it was created.
    std::string id();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace didban::store
