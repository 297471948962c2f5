#include "store/store.hpp"

#include <stdexcept>

#include "store/postgres/postgres_migrations.hpp"
#include "store/postgres/postgres_writer_queue.hpp"
#include "store/repositories/rows.hpp"
#include "store/sqlite/sqlite_migrations.hpp"
#include "store/sqlite/sqlite_writer_queue.hpp"
#include "store/store_parts.hpp"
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
