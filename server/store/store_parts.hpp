#pragma once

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
#include "store/repositories/sql_fleet_repository.hpp"
#include "store/store.hpp"

namespace didban::store {

/// The repositories of one connection, and the steps of a transaction that keep their caches true.
struct Store::Parts {
    Parts(std::unique_ptr<Database> opened, Duration gap);

    SqlFleetRepository& open_fleet_repository();
    void drop_caches();

    void begin(Priority priority, WriteLock wanted = WriteLock::exclusive);
    /// Writes all that was held back for the commit. Returns true if the registry has changed.
    bool prepare_commit(bool has_surely_written);
    void commit();
    void undo();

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

}  // namespace didban::store
