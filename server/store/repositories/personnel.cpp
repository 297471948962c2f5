#include "store/repositories/personnel.hpp"

#include <map>

#include "store/database.hpp"
#include "store/imports/row_packing.hpp"

namespace didban::store {
namespace {

constexpr std::string_view select_personnel = "SELECT code, name, named_rank, phone, retired FROM personnel";

registry::Person read_person(const Query& row) {
    return {row.text(0), row.text(1), row.text(2), row.text(3), row.integer(4) != 0};
}

}  // namespace

std::optional<StagedRow> Personnel::staged(std::string_view number) {
    const std::optional<StagedImport> import = imports_.committed("personnel");
    return import ? imports_.find(*import, number) : std::nullopt;
}

std::optional<registry::Person> Personnel::find(std::string_view number) {
    if (const std::optional<StagedRow> row = staged(number)) {
        return unpack_row<registry::Person>(row->packed);
    }
    return first_row(database_.query(fmt::format("{} WHERE number = ?", select_personnel), number),
                     read_person);
}

std::vector<registry::Person> Personnel::all() {
    std::map<std::string, registry::Person> by_number;
    for (Query row = database_.query(select_personnel); row.next();) {
        by_number[registry::personnel_number(row.bytes(0))] = read_person(row);
    }
    if (const std::optional<StagedImport> import = imports_.committed("personnel")) {
        imports_.for_each(*import, StagedRow::Kind::record, [&](const StagedRow& row) {
            by_number[row.code] = unpack_row<registry::Person>(row.packed);
        });
    }
    std::vector<registry::Person> people;
    people.reserve(by_number.size());
    for (auto& [number, person] : by_number) {
        people.push_back(std::move(person));
    }
    return people;
}

void Personnel::save(const registry::Person& person, const registry::Stamp& stamp) {
    imports_.expect_not_reserved("personnel");
    // The import's row would otherwise undo this edit later.
    if (const std::optional<StagedRow> row = staged(registry::personnel_number(person.code))) {
        imports_.remove(*row);
    }
    write(person, stamp);
}

StagedRow Personnel::prepare(const registry::Person& person) {
    return {StagedRow::Kind::record, registry::personnel_number(person.code), pack_row(person)};
}

void Personnel::apply(const registry::Stamp& stamp, const StagedRow& row) {
    write(unpack_row<registry::Person>(row.packed), stamp);
}

std::int64_t Personnel::checksum() {
    return database_.integer("SELECT CAST(sum(changed_ms) AS BIGINT) FROM personnel");
}

void Personnel::write(const registry::Person& person, const registry::Stamp& stamp) {
    database_.run(
        "INSERT INTO personnel (number, code, name, named_rank, phone, retired, changed_ms, changed_by) "
        "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT (number) DO UPDATE SET code = ?2, name = ?3, "
        "named_rank = ?4, phone = ?5, retired = ?6, changed_ms = ?7, changed_by = ?8",
        registry::personnel_number(person.code), person.code, person.name, person.named_rank, person.phone,
        person.retired, stamp.time, stamp.actor);
}

}  // namespace didban::store
