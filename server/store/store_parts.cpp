#include "store/store_parts.hpp"

#include "store/repositories/rows.hpp"
#include "store/spatial_index.hpp"

namespace didban::store {

Store::Parts::Parts(std::unique_ptr<Database> opened, Duration gap)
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

SqlFleetRepository& Store::Parts::open_fleet_repository() {
    fleet_repository_used = true;
    if (!fleet_repository) {
        if (lock == WriteLock::shared) {
            throw WriteConflict("the fleet can be read whole only while no other node writes");
        }
        fleet_repository.emplace(database, track_gap).tracks().set_last_round(last_round);
    }
    return *fleet_repository;
}

void Store::Parts::drop_caches() {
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

void Store::Parts::begin(Priority priority, WriteLock wanted) {
    lock = database.commit_log() != nullptr ? wanted : WriteLock::exclusive;
    StoreVersion version;
    writer_queue->wait_for_turn(priority, [&] { version = database.begin_writing_and_read_version(lock); });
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

bool Store::Parts::prepare_commit(bool has_surely_written) {
    if (fleet_repository) {
        fleet_repository->tracks().flush();
    }
    database.spatial_index().flush();
    auto [changed, registry_changed] = assets.take_changed();
    // Nodes replay each other's commits, and so need not read everything again.
    const bool is_replayed = database.commit_log() != nullptr && is_announcing;
    const bool fleet_changed =
        fleet_repository_used && !is_replayed && (has_surely_written || database.changes() != changes_before);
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

void Store::Parts::commit() {
    const bool registry_changed = prepare_commit(false);
    staged_imports.end_transaction();
    database.commit();
    if (registry_changed) {
        drop_caches();
    }
}

void Store::Parts::undo() {
    staged_imports.end_transaction();
    assets.take_changed();
    incidents.take_changed();
    drop_caches();
    database.roll_back();
}

}  // namespace didban::store
