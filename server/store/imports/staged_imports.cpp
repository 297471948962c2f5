#include "store/imports/staged_imports.hpp"

#include "store/database.hpp"
#include "store/repositories/rows.hpp"

namespace didban::store {
namespace {

using namespace std::chrono_literals;

constexpr Duration longest_reservation = 1min;
/// An import that has staged nothing for this long was killed.
constexpr Duration longest_staging_pause = 10min;
constexpr int bits_of_row_number = 32;

std::int64_t first_row_of(std::int64_t import) {
    return import << bits_of_row_number;
}

std::int64_t last_row_of(std::int64_t import) {
    return first_row_of(import + 1) - 1;
}

StagedRow read_staged_row(const Query& row) {
    return {.kind = static_cast<StagedRow::Kind>(row.integer(1)),
            .code = row.text(2),
            .packed = row.text(3),
            .id = row.integer(0)};
}

std::string select_staged_rows(std::string_view condition) {
    return fmt::format("SELECT id, kind, code, packed FROM import_rows WHERE id BETWEEN ? AND ? {}",
                       condition);
}

}  // namespace

void StagedImports::begin_transaction() {
    is_in_transaction_ = true;
    states_.reset();
}

void StagedImports::end_transaction() {
    is_in_transaction_ = false;
}

const StagedImports::States& StagedImports::states() {
    if (is_in_transaction_ && states_) {
        return *states_;
    }
    States found;
    for (Query row =
             database_.query("SELECT state, layer, time_ms, actor, subject, from_ms, to_ms, id, "
                             "next_row, touched_ms FROM imports WHERE state IN ('committed', 'reserving')");
         row.next();) {
        if (row.bytes(0) == "committed") {
            found.committed = {row.text(1),    {row.time(2), row.text(3)},
                               row.text(4),    {row.time(5), row.time(6)},
                               row.integer(7), row.integer(8)};
        } else {
            found.reserved.emplace_back(row.text(1), row.time(9));
        }
    }
    return states_.emplace(std::move(found));
}

std::int64_t StagedImports::begin(std::string_view layer, bool reserves_layer, Time now) {
    states_.reset();
    return database_.integer(
        "INSERT INTO imports (layer, subject, actor, time_ms, from_ms, to_ms, state, next_row, touched_ms) "
        "VALUES (?, '', '', 0, 0, 0, ?, 0, ?) RETURNING id",
        layer, std::string_view(reserves_layer ? "reserving" : "staging"), now);
}

void StagedImports::touch(std::int64_t import, Time now) {
    if (database_.integer("UPDATE imports SET touched_ms = ? WHERE id = ? AND state <> 'ended' RETURNING id",
                          now, import) == 0) {
        fail("the import stood still for too long, so nothing was imported; run it again");
    }
}

void StagedImports::add(std::int64_t import, std::size_t first_number, std::span<const StagedRow> rows) {
    std::int64_t id = first_row_of(import) + static_cast<std::int64_t>(first_number);
    for (const StagedRow& row : rows) {
        if (row.kind == StagedRow::Kind::neighbours) {
            const Box& box = row.bounds;
            database_.run("INSERT INTO import_rows VALUES (?, ?, '', ?, ?, ?, ?, ?)", id++,
                          static_cast<int>(row.kind), box.south.e7, box.west.e7, box.north.e7, box.east.e7,
                          Blob{row.packed});
        } else {
            database_.run("INSERT INTO import_rows (id, kind, code, packed) VALUES (?, ?, ?, ?)", id++,
                          static_cast<int>(row.kind), row.code, Blob{row.packed});
        }
    }
    database_.flush();
}

void StagedImports::commit(const StagedImport& import) {
    states_.reset();
    database_.run(
        "UPDATE imports SET state = 'committed', subject = ?, actor = ?, time_ms = ?, from_ms = ?, to_ms = "
        "?, "
        "next_row = ? WHERE id = ?",
        import.subject, import.stamp.actor, import.stamp.time, import.period.from, import.period.to,
        first_row_of(import.id), import.id);
    count_import(import.layer);
}

void StagedImports::end(std::int64_t import) {
    states_.reset();
    database_.run("UPDATE imports SET state = 'ended' WHERE id = ?", import);
}

std::optional<StagedImport> StagedImports::committed() {
    return states().committed;
}

std::optional<StagedImport> StagedImports::committed(std::string_view layer) {
    const std::optional<StagedImport>& import = states().committed;
    return import && import->layer == layer ? import : std::nullopt;
}

void StagedImports::expect_not_reserved(std::string_view layer) {
    for (const auto& [reserved, touched] : states().reserved) {
        if (reserved == layer && std::chrono::abs(clock_now() - touched) < longest_reservation) {
            throw StoreBusy("an import is being stored; try again in a minute");
        }
    }
}

std::int64_t StagedImports::imports_into(std::string_view layer) {
    return get_meta(database_, fmt::format("imports/{}", layer)).value_or(0);
}

void StagedImports::count_import(std::string_view layer) {
    set_meta(database_, fmt::format("imports/{}", layer), imports_into(layer) + 1);
}

std::vector<StagedRow> StagedImports::next_rows(const StagedImport& import, std::size_t most) {
    return all_rows(database_.query(select_staged_rows("ORDER BY id LIMIT ?"), import.next_row,
                                    last_row_of(import.id), most),
                    read_staged_row);
}

void StagedImports::set_next_row(const StagedImport& import, std::int64_t row) {
    database_.run("UPDATE imports SET next_row = ? WHERE id = ?", row, import.id);
    if (states_ && states_->committed) {
        states_->committed->next_row = row;
    }
}

std::optional<StagedRow> StagedImports::find(const StagedImport& import, std::string_view code) {
    // Adding 0 keeps a planner that has no statistics of the new rows from reading them all by their ids.
    return first_row(database_.query("SELECT id, kind, code, packed FROM import_rows "
                                     "WHERE code = ? AND kind = 0 AND id + 0 BETWEEN ? AND ?",
                                     code, first_row_of(import.id), last_row_of(import.id)),
                     read_staged_row);
}

void StagedImports::remove(const StagedRow& row) {
    database_.run("DELETE FROM import_rows WHERE id = ?", row.id);
}

void StagedImports::for_each(const StagedImport& import, StagedRow::Kind kind, const RowTaker& take) {
    for (Query row = database_.scan(select_staged_rows("AND kind = ? ORDER BY id"), first_row_of(import.id),
                                    last_row_of(import.id), static_cast<int>(kind));
         row.next();) {
        take(read_staged_row(row));
    }
}

std::vector<StagedRow> StagedImports::records_from(const StagedImport& import, std::int64_t first_row,
                                                   std::string_view first_code, std::size_t most) {
    return all_rows(
        database_.query(select_staged_rows("AND kind = 0 AND code || '' >= ? ORDER BY id LIMIT ?"),
                        std::max(first_row, first_row_of(import.id)), last_row_of(import.id), first_code,
                        most),
        read_staged_row);
}

std::vector<StagedRow> StagedImports::neighbours_in(const StagedImport& import, const Box& box) {
    // These rows have no code, so the index of codes leads past the records, which are many more.
    return all_rows(
        database_.query("SELECT id, kind, code, packed FROM import_rows WHERE code = '' AND north >= ? AND "
                        "south <= ? AND east >= ? AND west <= ? AND id + 0 BETWEEN ? AND ?",
                        box.south.e7, box.north.e7, box.west.e7, box.east.e7, first_row_of(import.id),
                        last_row_of(import.id)),
        read_staged_row);
}

std::vector<StagedRow> StagedImports::bindings_of_heard_devices(const StagedImport& import) {
    return all_rows(
        database_.query(
            select_staged_rows("AND kind = ? AND EXISTS (SELECT 1 FROM units WHERE code = import_rows.code)"),
            first_row_of(import.id), last_row_of(import.id), static_cast<int>(StagedRow::Kind::binding)),
        read_staged_row);
}

std::int64_t StagedImports::first_leftover(Time now) {
    return database_.integer(
        "SELECT min(id) FROM imports WHERE state = 'ended' OR (state <> 'committed' AND touched_ms < ?)",
        now - longest_staging_pause);
}

bool StagedImports::has_leftovers(Time now) {
    return first_leftover(now) != 0;
}

bool StagedImports::remove_some_leftovers(Time now) {
    constexpr std::int64_t most_rows = 200;
    constexpr std::int64_t most_bytes = 1 << 20;
    const std::int64_t import = first_leftover(now);
    if (import == 0) {
        return false;
    }
    end(import);
    std::int64_t last = 0;
    std::int64_t bytes = 0;
    for (Query row = database_.query(
             "SELECT id, length(packed) FROM import_rows WHERE id BETWEEN ? AND ? ORDER BY id LIMIT ?",
             first_row_of(import), last_row_of(import), most_rows);
         bytes < most_bytes && row.next(); bytes += row.integer(1)) {
        last = row.integer(0);
    }
    if (last == 0) {
        database_.run("DELETE FROM imports WHERE id = ?", import);
    } else {
        database_.run("DELETE FROM import_rows WHERE id BETWEEN ? AND ?", first_row_of(import), last);
    }
    return true;
}

}  // namespace didban::store
