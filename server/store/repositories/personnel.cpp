#include "store/repositories/personnel.hpp"

#include "store/database.hpp"

namespace didban::store {
namespace {

constexpr std::string_view select_personnel = "SELECT code, name, named_rank, phone, retired FROM personnel";

registry::Person read_person(const Query& row) {
    return {row.text(0), row.text(1), row.text(2), row.text(3), row.integer(4) != 0};
}

}  // namespace

std::optional<registry::Person> Personnel::find(std::string_view number) {
    return first_row(database_.query(fmt::format("{} WHERE number = ?", select_personnel), number),
                     read_person);
}

std::vector<registry::Person> Personnel::all() {
    return all_rows(database_.query(fmt::format("{} ORDER BY number", select_personnel)), read_person);
}

void Personnel::save(const registry::Person& person, const registry::Stamp& stamp) {
    database_.run(
        "INSERT INTO personnel (number, code, name, named_rank, phone, retired, changed_ms, changed_by) "
        "VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT (number) DO UPDATE SET code = ?2, name = ?3, "
        "named_rank = ?4, phone = ?5, retired = ?6, changed_ms = ?7, changed_by = ?8",
        registry::personnel_number(person.code), person.code, person.name, person.named_rank, person.phone,
        person.retired, stamp.time, stamp.actor);
}

}  // namespace didban::store
