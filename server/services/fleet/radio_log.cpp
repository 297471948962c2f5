#include "services/fleet/radio_log.hpp"

#include "util/text.hpp"

namespace didban::services {

RadioLog read_radio_log(const Workspace& workspace, const std::string& typed_code, Period period,
                        std::size_t limit) {
    const Standards& standards = workspace.standards;
    const std::string code = registry::identify(typed_code, standards).key;
    store::Store store = workspace.open_store();
    const std::optional<fleet::UnitId> unit = store.history().unit_id(code);
    if (!unit) {
        throw NotFound("there is no unit " + printable(typed_code));
    }
    std::vector<fleet::StatusEntry> entries = store.history().statuses(*unit, period);
    std::erase_if(entries, [&](const fleet::StatusEntry& entry) {
        return entry.time < period.from || entry.source == fleet::StatusSource::gps;
    });
    std::ranges::reverse(entries);
    entries.resize(std::min(entries.size(), limit));

    std::vector<Properties> rows;
    int private_codes = 0;
    for (const fleet::StatusEntry& entry : entries) {
        const TableRow* row = standards.row("radio-codes", entry.said);
        const bool is_private = row != nullptr && row->at("handling").starts_with("private");
        if (is_private) {
            ++private_codes;
        }
        rows.push_back(
            {{"time", entry.time},
             {"said", text_or_null(entry.said)},
             {"value", text_or_null(entry.source == fleet::StatusSource::mission ? "" : entry.value)},
             {"source", entry.source == fleet::StatusSource::tracker ? "tracker" : "dispatcher"},
             {"time_sent", value_or_null(entry.sent)},
             {"private", is_private},
             {"meaning_fa", row != nullptr ? Value(row->at("meaning_fa")) : Value()},
             {"meaning_en", row != nullptr ? Value(row->at("meaning_en")) : Value()},
             {"status", entry.status},
             {"crew", value_or_null(entry.crew)}});
    }
    return {code, std::move(rows), private_codes};
}

}  // namespace didban::services
