#include "store/store.hpp"

#include "core/file.hpp"
#include "store/archive.hpp"
#include "store/assets.hpp"
#include "store/expiry.hpp"
#include "store/incidents.hpp"
#include "store/keyring.hpp"
#include "store/mailroom.hpp"
#include "store/migrations.hpp"
#include "store/rows.hpp"
#include "store/spatial_index.hpp"
#include "store/sql_ledger.hpp"

namespace didban {
namespace {

std::unique_ptr<Database> open_file(const std::filesystem::path& path, bool create) {
    if (!std::filesystem::exists(path)) {
        if (!create) {
            refuse(
                "there is no store at {}; name its folder with --data, or make one with `didban serve` or "
                "`didban import`",
                path.string());
        }
        make_private_file(path);
    }
    auto database = std::make_unique<Sqlite>(path, false);
    migrate(*database, path, built_in_migrations());
    return database;
}

std::unique_ptr<Database> open_server(const std::string& url, bool create) {
    auto database = std::make_unique<Postgres>(url);
    migrate(*database, create);
    if (get_meta(*database, unfinished_mark)) {
        refuse("a copy into this store was cut off; run `didban migrate` again to finish it");
    }
    return database;
}

}  // namespace

struct Store::Parts {
    Parts(std::unique_ptr<Database> opened, Duration gap)
        : owned(std::move(opened)),
          database(*owned),
          postgres(as_postgres(database)),
          track_gap(gap),
          assets(database, [this]() -> TrackWriter& { return open_ledger().tracks(); }),
          archive(database, gap),
          mailroom(database),
          incidents(database,
                    [this](UnitId unit) {
                        open_ledger().tracks().tell_peers(TrackWriter::Note::assignment, unit);
                    }),
          keyring(database),
          expiry(database) {}

    SqlLedger& open_ledger() {
        ledger_used = true;
        return ledger ? *ledger : ledger.emplace(database, track_gap);
    }

    void forget() {
        ledger.reset();
        peer_changes = {};
        ++generation;
    }

    void begin() {
        std::int64_t stored_revision = 0;
        std::int64_t last_commit = 0;
        if (postgres != nullptr) {
            Query row = postgres->begin_writing_with(
                "SELECT value, (SELECT max(id) FROM commits) FROM meta WHERE name = 'revision'");
            row.next();
            stored_revision = row.integer(0);
            last_commit = row.integer(1);
        } else {
            database.begin_writing();
            stored_revision = get_meta(database, "revision").value_or(0);
        }
        assets.take_changed();
        ledger_used = false;
        changes_before = database.changes();
        // After a failover, what this session last saw may be gone.
        const std::pair stored(stored_revision, postgres != nullptr ? postgres->sessions() : 0);
        if (std::exchange(revision, stored) != stored ||
            (ledger && !ledger->tracks().catch_up(last_commit, peer_changes))) {
            forget();
        }
    }

    void commit() {
        if (ledger) {
            ledger->tracks().flush();
        }
        assets.index_new_rows();
        std::set<AssetLayer> changed = assets.take_changed();
        const bool registry_changed = changed.size() > changed.count(AssetLayer::hydrants);
        // Nodes replay each other's commits, and so need not read everything again.
        const bool is_replayed = postgres != nullptr && is_announcing;
        const bool ledger_changed = ledger_used && !is_replayed && database.changes() != changes_before;
        if (registry_changed || ledger_changed) {
            set_meta(database, "revision", ++revision.first);
        }
        if (ledger_changed && !is_announcing) {
            changed.insert(AssetLayer::units);
        }
        if (!changed.empty()) {
            outdate_statistics(database);
        }
        for (const AssetLayer layer : changed) {
            count_change(database, asset_schema(layer).name);
        }
        if (incidents.take_changed()) {
            count_change(database, "incidents");
        }
        database.commit();
        if (registry_changed) {
            forget();
        }
    }

    void undo() {
        assets.take_changed();
        incidents.take_changed();
        forget();
        database.roll_back();
    }

    std::unique_ptr<Database> owned;
    Database& database;
    /// Null for SpatiaLite.
    Postgres* postgres;
    Duration track_gap;
    SqlAssets assets;
    Archive archive;
    Mailroom mailroom;
    SqlIncidents incidents;
    Keyring keyring;
    Expiry expiry;
    std::optional<SqlLedger> ledger;
    PeerChanges peer_changes;
    bool ledger_used = false;
    bool is_announcing = false;
    std::int64_t changes_before = 0;
    std::pair<std::int64_t, std::uint64_t> revision{-1, 0};
    std::uint64_t generation = 0;
};

Store::Store(const std::string& address, Missing missing, Duration track_gap)
    : parts_(std::make_unique<Parts>(is_url(address) ? open_server(address, missing == Missing::create)
                                                     : open_file(address, missing == Missing::create),
                                     track_gap)) {}

Store::~Store() = default;
Store::Store(Store&&) noexcept = default;

bool Store::is_url(std::string_view address) {
    return address.starts_with("postgresql://") || address.starts_with("postgres://");
}

void Store::read(const std::function<void()>& work) {
    try {
        parts_->database.begin_reading();
        work();
        parts_->database.commit();
    } catch (...) {
        parts_->undo();
        throw;
    }
}

void Store::write(const std::function<void()>& work) {
    try {
        parts_->begin();
        work();
        parts_->commit();
    } catch (...) {
        parts_->undo();
        throw;
    }
}

void Store::rehearse(const std::function<void()>& work) {
    try {
        parts_->begin();
        work();
        parts_->database.changes();  // What was put off may fail.
    } catch (...) {
        parts_->undo();
        throw;
    }
    parts_->undo();
}

void Store::wait_for_locks(Duration longest) {
    parts_->database.wait_for_locks(longest);
}

AssetStore& Store::assets() {
    return parts_->assets;
}

Archive& Store::archive() {
    return parts_->archive;
}

Mailroom& Store::mailroom() {
    return parts_->mailroom;
}

IncidentStore& Store::incidents() {
    return parts_->incidents;
}

Keyring& Store::keyring() {
    return parts_->keyring;
}

Expiry& Store::expiry() {
    return parts_->expiry;
}

Ledger& Store::ledger() {
    return parts_->open_ledger();
}

std::uint64_t Store::generation() const {
    return parts_->generation;
}

bool Store::is_shared() const {
    return parts_->postgres != nullptr;
}

bool Store::claim(std::string_view share) {
    return parts_->postgres == nullptr || parts_->postgres->claim(share);
}

bool Store::is_behind() {
    return parts_->ledger && parts_->ledger->tracks().is_behind();
}

PeerNews Store::take_peer_news() {
    const PeerChanges changes = std::exchange(parts_->peer_changes, {});
    return {changes.codes.empty()
                ? std::vector<UnitRecord>()
                : read_units(parts_->database, {changes.codes.begin(), changes.codes.end()}),
            {changes.assigned.begin(), changes.assigned.end()},
            changes.has_disturbances};
}

bool Store::sealing_due(Time now) const {
    return parts_->ledger && parts_->ledger->tracks().sealing_due(now);
}

void Store::seal_some(Time now) {
    parts_->open_ledger().tracks().seal_some(now);
}

void Store::seal_all() {
    parts_->open_ledger().tracks().seal_all();
    if (!is_shared()) {
        // The empty journal's pages would otherwise stay in the file.
        parts_->database.run_script("PRAGMA incremental_vacuum");
    }
}

std::size_t Store::remove_fixes(UnitId unit, Period day, const std::function<bool(const Fix&)>& leaves) {
    return parts_->open_ledger().tracks().remove_fixes(unit, day, leaves);
}

void Store::prepare_months() {
    if (is_shared()) {
        write([&] { add_months(*parts_->postgres); });
    }
}

std::vector<UnitChange> Store::announce_changes() {
    parts_->is_announcing = true;
    return parts_->open_ledger().tracks().take_changes();
}

void Store::note_change(std::string_view layer) {
    count_change(parts_->database, layer);
}

void Store::replace_roads(std::string_view packed) {
    constexpr std::size_t part_bytes = std::size_t{4} << 20;
    parts_->database.run("DELETE FROM roads");
    for (std::size_t start = 0; start < packed.size(); start += part_bytes) {
        parts_->database.run("INSERT INTO roads VALUES (?, ?)", start / part_bytes,
                             Blob{packed.substr(start, part_bytes)});
    }
    note_change("roads");
}

std::string Store::id() {
    return store_id(parts_->database);
}

}  // namespace didban
