#include "store/postgres/transfer.hpp"

#include "store/history/history_reader.hpp"
#include "store/postgres/ewkb.hpp"
#include "store/postgres/postgres_migrations.hpp"
#include "store/repositories/rows.hpp"
#include "store/sqlite/sqlite.hpp"
#include "store/tracks/packing.hpp"
#include "store/tracks/segment_table.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

constexpr std::int64_t rows_a_commit = 2000;

/// Returns the tables that are copied row for row. `meta` and `tracks` differ between the two databases.
const std::vector<std::string>& plain_tables() {
    static const std::vector<std::string> tables{"versions",
                                                 "stations",
                                                 "hydrants",
                                                 "hospitals",
                                                 "zones",
                                                 "units",
                                                 "asset_changes",
                                                 "inspections",
                                                 "bindings",
                                                 "journal",
                                                 "rejects",
                                                 "held_messages",
                                                 "shares",
                                                 "share_alerts",
                                                 "statuses",
                                                 "conditions",
                                                 "events",
                                                 "disturbances",
                                                 "vessels",
                                                 "roads",
                                                 "incidents",
                                                 "assignments",
                                                 "incident_callers",
                                                 "incident_notes",
                                                 "timer_alerts",
                                                 "deeds",
                                                 "letters",
                                                 "spellings",
                                                 "accounts",
                                                 "tokens",
                                                 "trackers",
                                                 "crew_devices",
                                                 "crew_queues",
                                                 "personnel",
                                                 "audit",
                                                 "imports",
                                                 "import_rows",
                                                 "place_index",
                                                 "places",
                                                 "alarm_episodes",
                                                 "denials",
                                                 "closures",
                                                 "calibrations",
                                                 "imported_incidents"};
    return tables;
}

struct Column {
    std::string name;
    std::string type;
};

/// A checksum of a table that does not depend on the order of its rows.
struct Checksum {
    std::int64_t rows = 0;
    std::uint64_t sum = 0;

    bool operator==(const Checksum&) const = default;
};

class Transfer {
public:
    Transfer(Sqlite& source, Postgres& target, Duration track_gap, const TransferProgress& progress)
        : source_(source), target_(target), track_gap_(track_gap), progress_(progress) {}

    Transferred run() {
        begin();
        for (const std::string& table : plain_tables()) {
            copy_table(table);
        }
        copy_tracks();
        verify();
        finish();
        return result_;
    }

private:
    std::vector<Column> columns_of(const std::string& table) {
        return all_rows(target_.query("SELECT attname, atttypid::regtype::text FROM pg_attribute WHERE "
                                      "attrelid = to_regclass(?) AND attnum > 0 ORDER BY attnum",
                                      table),
                        [](const Query& row) {
                            return Column{row.text(0), row.text(1)};
                        });
    }

    static std::string names_of(const std::vector<Column>& columns) {
        std::vector<std::string> names;
        std::ranges::transform(columns, std::back_inserter(names), &Column::name);
        return join(names, ", ");
    }

    /// Returns a value in the form that COPY takes, which is the same from both databases.
    static Value cell(Database& database, const Query& row, int index, const Column& column) {
        return column.type == "geometry" ? text_or_null(to_ewkb(database.decode(row.bytes(index))))
               : column.type == "bytea" && !row.is_null(index) ? Value(row.text(index))
                                                               : row.value(index);
    }

    /// A source that has been written to since an earlier try is copied afresh.
    void begin() {
        const auto origin = static_cast<std::int64_t>(stable_hash(store_id(source_)));
        const std::int64_t state = source_.integer(
            "SELECT (SELECT value FROM meta WHERE name = 'revision') + (SELECT count(*) FROM audit)");
        target_.begin_writing();
        const std::optional<std::int64_t> begun = get_meta(target_, unfinished_mark);
        const bool is_empty = std::ranges::all_of(plain_tables(), [&](const std::string& table) {
            return table == "audit" || target_.integer("SELECT 1 FROM " + table + " LIMIT 1") == 0;
        });
        if (begun ? begun != origin : !is_empty) {
            refuse("that database holds a store already; give `didban migrate` an empty one");
        }
        if (!begun) {
            // Adding shards has left entries here. They wait under negative numbers, and follow the copied
            // ones.
            target_.run("UPDATE audit SET id = -id");
        } else if (get_meta(target_, "migrate/state") != state) {
            clear();
        }
        set_meta(target_, unfinished_mark, origin);
        set_meta(target_, "migrate/state", state);
        target_.commit();
    }

    void clear() {
        std::vector<std::string> tables = plain_tables();
        std::erase(tables, "audit");
        target_.run_script("TRUNCATE " + join(tables, ", ") +
                           "; DELETE FROM audit WHERE id > 0; "
                           "DELETE FROM tracks; DELETE FROM meta WHERE name LIKE 'migrate/%'");
    }

    /// `select` must give its rows in a fixed order, because each commit records how many have been copied.
    void copy_rows(const std::string& table, const std::string& select,
                   const std::function<void(const Query&)>& put) {
        std::int64_t done = get_meta(target_, "migrate/" + table).value_or(0);
        result_.resumed += done;
        Query row = source_.query(select + " LIMIT -1 OFFSET ?", done);
        for (bool more = row.next(); more; progress_(table, done)) {
            target_.begin_writing();
            for (const std::int64_t end =
                     done + (table == "roads" || table == "place_index" ? 1 : rows_a_commit);
                 more && done < end; more = row.next(), ++done) {
                put(row);
            }
            set_meta(target_, "migrate/" + table, done);
            if (table == "tracks") {
                add_months(target_);
            }
            target_.commit();
        }
        result_.rows += done;
    }

    void copy_table(const std::string& table) {
        const std::vector<Column> columns = columns_of(table);
        const std::string names = names_of(columns);
        copy_rows(
            table,
            fmt::format("SELECT {} FROM {} ORDER BY 1{}", names, table, columns[0].name == "id" ? "" : ", 2"),
            [&](const Query& row) {
                Query copy = target_.append(table, names);
                for (int index = 0; const Column& column : columns) {
                    copy.bind(cell(source_, row, index++, column));
                }
            });
    }

    void copy_tracks() {
        copy_rows("tracks", "SELECT id, packed, unit, code FROM tracks ORDER BY id", [&](const Query& row) {
            Segment segment = read_segment(row);
            write_segment(target_.track_tables(), track_gap_,
                          {static_cast<fleet::UnitId>(row.integer(2)), row.bytes(3)}, segment.fixes,
                          segment.lead_in);
        });
    }

    Checksum checksum(Database& database, const std::string& table) {
        Checksum total;
        const std::vector<Column> columns = table == "tracks" ? std::vector<Column>() : columns_of(table);
        for (Query row = database.scan(fmt::format("SELECT {} FROM {}{}",
                                                   columns.empty() ? "id, packed, unit" : names_of(columns),
                                                   table, table == "audit" ? " WHERE id > 0" : ""));
             row.next();) {
            std::uint64_t hash = 0;
            for (int index = 0; const Column& column : columns) {
                const std::string text = to_text(cell(database, row, index++, column));
                hash = stable_hash(column.type == "text" ? as_postgres_text(text) : text, hash + 1);
            }
            for (const fleet::Fix& fix :
                 columns.empty() ? read_segment(row).fixes : std::vector<fleet::Fix>()) {
                hash += stable_hash(pack(fix), row.integer(2));
                ++total.rows;
            }
            total = {total.rows + (columns.empty() ? 0 : 1), total.sum + hash};
        }
        return total;
    }

    void verify() {
        std::vector<std::string> tables = plain_tables();
        tables.emplace_back("tracks");
        target_.begin_reading();
        for (const std::string& table : tables) {
            const Checksum original = checksum(source_, table);
            if (const Checksum copy = checksum(target_, table); copy != original) {
                target_.commit();
                target_.begin_writing();
                clear();
                target_.commit();
                fail(
                    "the copy of {} differs from the original ({} rows against {}), so it was emptied; run "
                    "this again",
                    table, copy.rows, original.rows);
            }
            result_.fixes = original.rows;
        }
        target_.commit();
    }

    void finish() {
        target_.begin_writing();
        for (const std::string& table : plain_tables()) {
            if (columns_of(table)[0].name == "id") {
                const std::int64_t used =
                    source_.integer(fmt::format("SELECT max(coalesce((SELECT seq FROM sqlite_sequence WHERE "
                                                "name = '{0}'), 0), coalesce(max(id), 0)) FROM {0}",
                                                table));
                target_.run("SELECT setval(pg_get_serial_sequence(?, 'id'), ?, FALSE)", table, used + 1);
            }
        }
        for (std::int64_t id = -1; id >= target_.integer("SELECT least(min(id), 0) FROM audit"); --id) {
            target_.run("UPDATE audit SET id = DEFAULT WHERE id = ?", id);
        }
        for (Query row = source_.query("SELECT name, value FROM meta"); row.next();) {
            target_.run("INSERT INTO meta VALUES (?1, ?2) ON CONFLICT (name) DO UPDATE SET value = ?2",
                        row.bytes(0), row.bytes(1));
        }
        target_.run("INSERT INTO future_fixes SELECT id, newest_ms FROM units WHERE newest_ms > clock_ms()");
        target_.run("DELETE FROM meta WHERE name = ? OR name LIKE 'migrate/%'", unfinished_mark);
        target_.commit();
        target_.run_script("ANALYZE");
    }

    Sqlite& source_;
    Postgres& target_;
    Duration track_gap_;
    const TransferProgress& progress_;
    Transferred result_;
};

}  // namespace

Transferred transfer(const std::filesystem::path& file, const std::string& url, Duration track_gap,
                     const TransferProgress& progress) {
    Sqlite source(file, false);
    Postgres target(url);
    migrate(target, true);
    source.begin_reading();
    return Transfer(source, target, track_gap, progress).run();
}

}  // namespace didban::store
