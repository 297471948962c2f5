#include "services/fleet/devices.hpp"

#include "store/messages/held_messages.hpp"
#include "store/messages/reject_log.hpp"
#include "util/text.hpp"

namespace didban::services {

std::vector<Properties> unassigned_devices(const Workspace& workspace) {
    std::vector<Properties> rows;
    store::Store store = workspace.open_store();
    store.read([&] {
        for (const auto& [record, last_position] : store.history().units()) {
            const std::optional<fleet::Fix>& marker = last_position.marker;
            if (!record.registered && (marker || last_position.heard)) {
                rows.push_back(
                    {{"code", record.code},
                     {"kind", std::string(registry::identify(record.code, workspace.standards).kind())},
                     {"heard", value_or_null(last_position.heard)},
                     {"lat", marker ? Value(marker->position.lat.degrees()) : Value()},
                     {"lon", marker ? Value(marker->position.lon.degrees()) : Value()}});
            }
        }
    });
    return rows;
}

std::vector<Properties> latest_rejects(const Workspace& workspace, std::size_t limit) {
    std::vector<Properties> rows;
    for (const store::Reject& reject : workspace.open_store().reject_log().latest(limit)) {
        rows.push_back({{"time", reject.time},
                        {"topic", reject.topic},
                        {"bytes", static_cast<std::int64_t>(reject.size)},
                        {"reason", reject.reason},
                        {"payload", printable(reject.payload, 4 * store::RejectLog::most_reject_bytes)}});
    }
    return rows;
}

std::vector<Properties> held_messages(const Workspace& workspace) {
    return workspace.open_store().held_messages().summary();
}

std::vector<Properties> discard_held_messages(const Workspace& workspace) {
    store::Store store = workspace.open_store();
    std::vector<Properties> rows;
    store.write([&] {
        rows = store.held_messages().summary();
        store.held_messages().remove_before(latest_time);
    });
    return rows;
}

}  // namespace didban::services
