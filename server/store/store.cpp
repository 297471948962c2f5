#include "store/store.hpp"

#include "store/archive.hpp"
#include "store/assets.hpp"
#include "store/incidents.hpp"
#include "store/mailroom.hpp"
#include "store/migrations.hpp"
#include "store/spatial_index.hpp"
#include "store/sql_ledger.hpp"

namespace didban {

struct Store::Parts {
    Parts(const std::filesystem::path& path, bool create, Duration gap)
        : database(path, create),
          track_gap(gap),
          assets(database, [this]() -> TrackWriter& { return open_ledger().tracks(); }),
          archive(database, gap),
          mailroom(database),
          incidents(database) {}

    SqlLedger& open_ledger() {
        ledger_used = true;
        return ledger ? *ledger : ledger.emplace(database, track_gap);
    }

    void forget() {
        ledger.reset();
        ++generation;
    }

    void begin() {
        if (!std::exchange(ready_to_write, true)) {
            database.disable_triggers();
            database.run_script(
                "PRAGMA synchronous = FULL; PRAGMA cache_size = -24000; PRAGMA temp_store = MEMORY; "
                "PRAGMA wal_autocheckpoint = 4000; PRAGMA journal_size_limit = 50000000; PRAGMA "
                "secure_delete "
                "= FAST");
        }
        database.run("BEGIN IMMEDIATE");
        assets.take_changed();
        ledger_used = false;
        changes_before = database.changes();
        const std::int64_t stored = database.integer("SELECT value FROM meta WHERE name = 'revision'");
        if (std::exchange(revision, stored) != stored) {
            forget();
        }
    }

    void note_change(std::string_view layer) {
        database.run("INSERT INTO versions VALUES (?, 1) ON CONFLICT DO UPDATE SET version = version + 1",
                     layer);
    }

    void commit() {
        if (ledger) {
            ledger->tracks().flush();
        }
        assets.index_new_rows();
        std::set<AssetLayer> changed = assets.take_changed();
        const bool registry_changed = changed.size() > changed.count(AssetLayer::hydrants);
        const bool ledger_changed = ledger_used && database.changes() != changes_before;
        if (registry_changed || ledger_changed) {
            database.run("UPDATE meta SET value = ? WHERE name = 'revision'", ++revision);
        }
        if (ledger_changed && !is_announcing) {
            changed.insert(AssetLayer::units);
        }
        if (!changed.empty()) {
            outdate_statistics(database);
        }
        for (const AssetLayer layer : changed) {
            note_change(asset_schema(layer).name);
        }
        if (incidents.take_changed()) {
            note_change("incidents");
        }
        database.run("COMMIT");
        if (registry_changed) {
            forget();
        }
    }

    void undo() {
        assets.take_changed();
        incidents.take_changed();
        forget();
        if (database.in_transaction()) {
            database.run("ROLLBACK");
        }
    }

    Database database;
    Duration track_gap;
    SqlAssets assets;
    Archive archive;
    Mailroom mailroom;
    SqlIncidents incidents;
    std::optional<SqlLedger> ledger;
    bool ready_to_write = false;
    bool ledger_used = false;
    bool is_announcing = false;
    std::int64_t changes_before = 0;
    std::int64_t revision = -1;
    std::uint64_t generation = 0;
};

Store::Store(const std::filesystem::path& path, Missing missing, Duration track_gap) {
    if (missing == Missing::refuse && !std::filesystem::exists(path)) {
        refuse(
            "there is no store at {}; name its folder with --data, or make one with `didban serve` or "
            "`didban import`",
            path.string());
    }
    std::filesystem::create_directories(std::filesystem::absolute(path).parent_path());
    parts_ = std::make_unique<Parts>(path, missing == Missing::create, track_gap);
    migrate(parts_->database, path, built_in_migrations());
}

Store::~Store() = default;
Store::Store(Store&&) noexcept = default;

void Store::read(const std::function<void()>& work) {
    parts_->database.run("BEGIN");
    try {
        work();
    } catch (...) {
        parts_->undo();
        throw;
    }
    parts_->database.run("COMMIT");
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

Ledger& Store::ledger() {
    return parts_->open_ledger();
}

std::uint64_t Store::generation() const {
    return parts_->generation;
}

bool Store::sealing_due(Time now) const {
    return parts_->ledger && parts_->ledger->tracks().sealing_due(now);
}

void Store::seal_some(Time now) {
    parts_->open_ledger().tracks().seal_some(now);
}

void Store::seal_all() {
    parts_->open_ledger().tracks().seal_all();
    // The empty journal's pages would otherwise stay in the file.
    parts_->database.run_script("PRAGMA incremental_vacuum");
}

std::vector<UnitChange> Store::announce_changes() {
    parts_->is_announcing = true;
    return parts_->open_ledger().tracks().take_changes();
}

void Store::note_change(std::string_view layer) {
    parts_->note_change(layer);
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
    Query row = parts_->database.query("SELECT value FROM meta WHERE name = 'store_id'");
    row.next();
    return row.text(0);
}

}  // namespace didban
