#include "store/store.hpp"

#include <stdexcept>

#include "store/history/history_reader.hpp"
#include "store/imports/asset_overlay.hpp"
#include "store/imports/large_values.hpp"
#include "store/messages/alerts.hpp"
#include "store/messages/checkpoints.hpp"
#include "store/messages/held_messages.hpp"
#include "store/messages/outbox.hpp"
#include "store/messages/reject_log.hpp"
#include "store/messages/share_records.hpp"
#include "store/messages/untimed_messages.hpp"
#include "store/postgres/postgres_migrations.hpp"
#include "store/postgres/postgres_writer_queue.hpp"
#include "store/repositories/access_repository.hpp"
#include "store/repositories/assets.hpp"
#include "store/repositories/calibrations.hpp"
#include "store/repositories/closures.hpp"
#include "store/repositories/crew_devices.hpp"
#include "store/repositories/imported_incidents.hpp"
#include "store/repositories/incidents.hpp"
#include "store/repositories/personnel.hpp"
#include "store/repositories/place_repository.hpp"
#include "store/repositories/retention_repository.hpp"
#include "store/repositories/rows.hpp"
#include "store/repositories/sql_fleet_repository.hpp"
#include "store/spatial_index.hpp"
#include "store/sqlite/sqlite_migrations.hpp"
#include "store/sqlite/sqlite_writer_queue.hpp"
#include "store/track_tables.hpp"

namespace didban::store {
namespace {

/// This function and the next are the only places that choose between the two databases.
std::unique_ptr<Database> open_database(const std::string& address, bool create) {
    return Store::is_url(address) ? open_postgres(address, create) : open_sqlite(address, create);
}

std::unique_ptr<WriterQueue> open_writer_queue(const std::string& address, Database& database) {
    if (Store::is_url(address)) {
        return std::make_unique<PostgresWriterQueue>(database);
    }
    return std::make_unique<SqliteWriterQueue>(address);
}

}  // namespace

struct Store::Parts {
    Parts(std::unique_ptr<Database> opened, Duration gap)
        : owned(std::move(opened)),
          database(*owned),
          track_gap(gap),
          assets(database, [this]() -> TrackWriter& { return open_fleet_repository().tracks(); }),
          history(database, gap),
          reject_log(database),
          untimed_messages(database),
          checkpoints(database),
          outbox(database),
          alerts(database),
          places(database),
          incidents(database,
                    [this](fleet::UnitId unit) {
                        open_fleet_repository().tracks().tell_peers(TrackWriter::Note::assignment, unit);
                    }),
          access_repository(database),
          retention_repository(database) {}

    SqlFleetRepository& open_fleet_repository() {
        fleet_repository_used = true;
        if (!fleet_repository) {
            if (lock == WriteLock::shared) {
                throw WriteConflict("the fleet can be read whole only while no other node writes");
            }
            fleet_repository.emplace(database, track_gap).tracks().set_last_round(last_round);
        }
        return *fleet_repository;
    }

    void drop_caches() {
        if (fleet_repository) {
            last_round = fleet_repository->tracks().last_round();
        }
        if (CommitLog* log = database.commit_log()) {
            log->stop_replaying();
        }
        fleet_repository.reset();
        peer_changes = {};
        ++generation;
    }

    void begin(Priority priority, WriteLock wanted = WriteLock::exclusive) {
        lock = database.commit_log() != nullptr ? wanted : WriteLock::exclusive;
        StoreVersion version;
        writer_queue->wait_for_turn(priority,
                                    [&] { version = database.begin_writing_and_read_version(lock); });
        assets.take_changed();
        staged_imports.begin_transaction();
        fleet_repository_used = false;
        changes_before = database.changes();
        const std::pair stored(version.revision, version.connection);
        if (std::exchange(revision, stored) != stored ||
            (fleet_repository && !fleet_repository->tracks().catch_up(version.last_commit, peer_changes))) {
            drop_caches();
        }
        if (fleet_repository) {
            fleet_repository->tracks().set_lock(lock);
        }
    }

    /// Writes all that was held back for the commit. Returns true if the registry has changed.
    bool prepare_commit(bool has_surely_written) {
        if (fleet_repository) {
            fleet_repository->tracks().flush();
        }
        database.spatial_index().flush();
        auto [changed, registry_changed] = assets.take_changed();
        // Nodes replay each other's commits, and so need not read everything again.
        const bool is_replayed = database.commit_log() != nullptr && is_announcing;
        const bool fleet_changed = fleet_repository_used && !is_replayed &&
                                   (has_surely_written || database.changes() != changes_before);
        if (registry_changed || fleet_changed) {
            set_meta(database, "revision", ++revision.first);
        }
        if (fleet_changed && !is_announcing) {
            changed.insert(registry::AssetLayer::units);
        }
        if (!changed.empty()) {
            database.spatial_index().outdate_statistics();
        }
        for (const registry::AssetLayer layer : changed) {
            count_change(database, registry::asset_schema(layer).name);
        }
        if (incidents.take_changed()) {
            count_change(database, "incidents");
        }
        return registry_changed;
    }

    void commit() {
        const bool registry_changed = prepare_commit(false);
        staged_imports.end_transaction();
        database.commit();
        if (registry_changed) {
            drop_caches();
        }
    }

    void undo() {
        staged_imports.end_transaction();
        assets.take_changed();
        incidents.take_changed();
        drop_caches();
        database.roll_back();
    }

    std::unique_ptr<Database> owned;
    Database& database;
    std::unique_ptr<WriterQueue> writer_queue;
    Duration track_gap;
    SqlAssets assets;
    StagedImports staged_imports{database};
    AssetOverlay asset_overlay{database, assets, staged_imports};
    LargeValues large_values{database};
    HistoryReader history;
    RejectLog reject_log;
    UntimedMessages untimed_messages;
    HeldMessages held_messages{database};
    ShareRecords share_records{database};
    Checkpoints checkpoints;
    Outbox outbox;
    Alerts alerts;
    PlaceRepository places;
    SqlIncidents incidents;
    ImportedIncidents imported_incidents{database};
    Closures closures{database};
    Calibrations calibrations{database};
    AccessRepository access_repository;
    CrewDevices crew_devices{database};
    Personnel personnel{database, staged_imports};
    RetentionRepository retention_repository;
    std::optional<SqlFleetRepository> fleet_repository;
    Time last_round = earliest_time;
    PeerChanges peer_changes;
    WriteLock lock = WriteLock::exclusive;
    bool fleet_repository_used = false;
    bool is_announcing = false;
    std::int64_t changes_before = 0;
    std::pair<std::int64_t, std::uint64_t> revision{-1, 0};
    std::uint64_t generation = 0;
};

Store::Store(const std::string& address, Missing missing, Duration track_gap)
    : parts_(std::make_unique<Parts>(open_database(address, missing == Missing::create), track_gap)) {
    parts_->writer_queue = open_writer_queue(address, parts_->database);
}

Store::~Store() = default;
Store::Store(Store&&) noexcept = default;

bool Store::is_url(std::string_view address) {
    return address.starts_with("postgresql://") || address.starts_with("postgres://");
}

void Store::read(const std::function<void()>& work) {
    try {
        parts_->database.begin_reading();
        parts_->staged_imports.begin_transaction();
        work();
        parts_->staged_imports.end_transaction();
        parts_->database.commit();
    } catch (...) {
        parts_->undo();
        throw;
    }
}

void Store::write(Priority priority, const std::function<void()>& work, WriteLock lock) {
    try {
        parts_->begin(priority, lock);
        work();
        parts_->commit();
    } catch (...) {
        parts_->undo();
        throw;
    }
}

void Store::commit_in_background(std::function<void()> on_committed) {
    // Asking the database whether anything was written would mean waiting for the commit before this one.
    if (parts_->prepare_commit(true)) {
        throw std::logic_error("a change to the registry cannot be committed in the background");
    }
    parts_->database.commit_in_background(std::move(on_committed));
}

void Store::dry_run(const std::function<void()>& work) {
    try {
        parts_->begin(Priority::ordinary);
        work();
        parts_->database.flush();
    } catch (...) {
        parts_->undo();
        throw;
    }
    parts_->undo();
}

void Store::wait_for_locks(Duration longest) {
    parts_->database.wait_for_locks(longest);
}

bool Store::may_have_waiting_writers() {
    return parts_->writer_queue->may_have_waiters();
}

void Store::announce_server() {
    parts_->writer_queue->announce_server();
}

bool Store::has_server() {
    return parts_->writer_queue->has_server();
}

registry::AssetStore& Store::assets() {
    return parts_->asset_overlay;
}

AssetOverlay& Store::asset_overlay() {
    return parts_->asset_overlay;
}

StagedImports& Store::staged_imports() {
    return parts_->staged_imports;
}

LargeValues& Store::large_values() {
    return parts_->large_values;
}

HistoryReader& Store::history() {
    return parts_->history;
}

RejectLog& Store::reject_log() {
    return parts_->reject_log;
}

UntimedMessages& Store::untimed_messages() {
    return parts_->untimed_messages;
}

HeldMessages& Store::held_messages() {
    return parts_->held_messages;
}

ShareRecords& Store::share_records() {
    return parts_->share_records;
}

Checkpoints& Store::checkpoints() {
    return parts_->checkpoints;
}

Outbox& Store::outbox() {
    return parts_->outbox;
}

Alerts& Store::alerts() {
    return parts_->alerts;
}

PlaceRepository& Store::places() {
    return parts_->places;
}

dispatch::IncidentStore& Store::incidents() {
    return parts_->incidents;
}

ImportedIncidents& Store::imported_incidents() {
    return parts_->imported_incidents;
}

Closures& Store::closures() {
    return parts_->closures;
}

Calibrations& Store::calibrations() {
    return parts_->calibrations;
}

AccessRepository& Store::access_repository() {
    return parts_->access_repository;
}

CrewDevices& Store::crew_devices() {
    return parts_->crew_devices;
}

Personnel& Store::personnel() {
    return parts_->personnel;
}

RetentionRepository& Store::retention_repository() {
    return parts_->retention_repository;
}

fleet::FleetRepository& Store::fleet_repository() {
    return parts_->open_fleet_repository();
}

std::uint64_t Store::generation() const {
    return parts_->generation;
}

bool Store::is_shared() const {
    return parts_->database.commit_log() != nullptr;
}

bool Store::claim(std::string_view share) {
    return parts_->database.claim(share);
}

bool Store::is_behind() {
    return parts_->fleet_repository && parts_->fleet_repository->tracks().is_behind();
}

PeerNews Store::take_peer_news() {
    if (parts_->lock == WriteLock::shared && !parts_->peer_changes.is_urgent) {
        return {};
    }
    const PeerChanges changes = std::exchange(parts_->peer_changes, {});
    return {changes.codes.empty()
                ? std::vector<fleet::UnitRecord>()
                : read_units(parts_->database, {changes.codes.begin(), changes.codes.end()}),
            {changes.assigned.begin(), changes.assigned.end()},
            changes.has_disturbances};
}

bool Store::owns(std::span<const fleet::UnitId> units) {
    const TrackWriter& tracks = parts_->open_fleet_repository().tracks();
    return std::ranges::all_of(units, [&](fleet::UnitId unit) { return tracks.owns(unit); });
}

void Store::take_ownership(std::span<const fleet::UnitId> units) {
    TrackWriter& tracks = parts_->open_fleet_repository().tracks();
    for (const fleet::UnitId unit : units) {
        tracks.take_ownership(unit);
    }
}

bool Store::sealing_needs_exclusive_lock() const {
    return parts_->fleet_repository && parts_->fleet_repository->tracks().sealing_needs_exclusive_lock();
}

bool Store::sealing_due(Time now) const {
    return parts_->fleet_repository && parts_->fleet_repository->tracks().sealing_due(now);
}

void Store::seal_some(Time now) {
    parts_->open_fleet_repository().tracks().seal_some(now);
}

void Store::seal_all() {
    parts_->open_fleet_repository().tracks().seal_all();
    while (release_some_free_space()) {
    }
}

void Store::start_sealing() {
    parts_->open_fleet_repository().tracks().set_last_round(earliest_time);
}

bool Store::release_some_free_space() {
    return parts_->database.track_tables().release_some_free_space();
}

std::optional<Time> Store::repack_some(fleet::UnitId unit, Time from) {
    return parts_->open_fleet_repository().tracks().repack_some(unit, from);
}

std::size_t Store::remove_fixes(fleet::UnitId unit, Period day,
                                const std::function<bool(const fleet::Fix&)>& leaves) {
    return parts_->open_fleet_repository().tracks().remove_fixes(unit, day, leaves);
}

void Store::forget_units(const std::vector<fleet::UnitId>& units) {
    parts_->open_fleet_repository().tracks().forget(units);
    parts_->assets.note_change(registry::AssetLayer::units);
}

void Store::prepare_months() {
    parts_->database.track_tables().prepare_partitions();
}

std::vector<UnitChange> Store::announce_changes() {
    parts_->is_announcing = true;
    return parts_->open_fleet_repository().tracks().take_changes();
}

void Store::note_change(std::string_view layer) {
    count_change(parts_->database, layer);
}

void Store::note_new_tables() {
    for (const registry::AssetLayer layer : registry::asset_layers) {
        parts_->assets.note_change(layer);
    }
    note_change("scenarios");
    note_change("radio-codes");
}

std::string Store::id() {
    return store_id(parts_->database);
}

}  // namespace didban::store
