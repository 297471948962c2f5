#include <algorithm>

#include "store/history/history_reader.hpp"
#include "store/repositories/rows.hpp"

namespace didban::store {

void HistoryReader::for_each_event(const Selection& selection, std::int64_t first,
                                   const std::function<void(const fleet::Event&)>& take) {
    const std::optional<fleet::Event> start = event(first);
    const Time from = start ? std::max(start->time, selection.period.from) : selection.period.from;
    const bool one_code = selection.codes.size() == 1 && selection.partial_codes.empty();
    Query row = database_.scan(fmt::format("{} WHERE time_ms BETWEEN ? AND ?{} ORDER BY time_ms, id",
                                           select_events, one_code ? " AND code = ?" : ""),
                               from, selection.period.to);
    if (one_code) {
        row.bind(selection.codes.front());
    }
    while (row.next()) {
        const fleet::Event found = read_event(row);
        const bool is_early = start && found.time == start->time && found.id < first;
        if (!is_early && selection.wants(found.code) && selection.wants(found.position)) {
            take(found);
        }
    }
}

std::vector<fleet::Event> HistoryReader::latest_events(std::int64_t after_id, std::size_t most) {
    std::vector<fleet::Event> events =
        all_rows(database_.query(std::string(select_events) + " WHERE id > ? ORDER BY id DESC LIMIT ?",
                                 after_id, most),
                 read_event);
    std::ranges::reverse(events);
    return events;
}

std::vector<fleet::Event> HistoryReader::open_alerts(std::size_t most) {
    return all_rows(database_.query(std::string(select_events) +
                                        " WHERE alert AND acknowledged_ms IS NULL ORDER BY id DESC LIMIT ?",
                                    most),
                    read_event);
}

std::optional<fleet::Event> HistoryReader::event(std::int64_t id) {
    Query row = database_.query(std::string(select_events) + " WHERE id = ?", id);
    return row.next() ? std::optional(read_event(row)) : std::nullopt;
}

}  // namespace didban::store
