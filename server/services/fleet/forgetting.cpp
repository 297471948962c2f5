#include "services/fleet/forgetting.hpp"

#include <algorithm>

#include "services/ingest/identifier_limit.hpp"
#include "services/maintenance/sealing.hpp"
#include "store/history/history_reader.hpp"
#include "store/repositories/retention_repository.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

/// An identifier that is tracked but not registered.
struct Unregistered {
    fleet::UnitId id = 0;
    std::string key;
    bool is_code = false;
    std::optional<Time> heard;
    bool is_on_incident = false;

    bool is_silent_since(Time time) const { return !is_on_incident && (!heard || *heard <= time); }
};

std::vector<Unregistered> read_unregistered(const Workspace& workspace, store::Store& store, Time now) {
    const auto on_incidents = store.retention_repository().incident_periods({now, now});
    std::vector<Unregistered> all;
    for (const auto& [record, last_position] : store.history().units()) {
        if (!record.registered && last_position.is_known()) {
            all.push_back({record.id, record.code,
                           registry::identify(record.code, workspace.standards).code.has_value(),
                           last_position.heard, on_incidents.contains(record.id)});
        }
    }
    return all;
}

std::size_t forget_units(store::Store& store, const std::vector<fleet::UnitId>& units) {
    if (!units.empty()) {
        store.forget_units(units);
        reset_identifier_limit_alert(store);
    }
    return units.size();
}

std::vector<fleet::UnitId> expired_units(const Workspace& workspace, store::Store& store, Time now) {
    // With whole days, the servers read their fleet again at most once a day.
    const Time cutoff = std::chrono::floor<std::chrono::days>(now - workspace.settings.forget_after);
    const std::vector<Unregistered> all = read_unregistered(workspace, store, now);
    const auto is_full = [&](bool of_codes) {
        return static_cast<double>(std::ranges::count(all, of_codes, &Unregistered::is_code)) >=
               workspace.settings.rules.most_unregistered;
    };
    const bool are_codes_full = is_full(true);
    const bool are_devices_full = is_full(false);
    std::vector<fleet::UnitId> expired;
    for (const Unregistered& unit : all) {
        const bool may_expire = unit.is_code ? are_codes_full : unit.heard || are_devices_full;
        if (may_expire && unit.is_silent_since(cutoff)) {
            expired.push_back(unit.id);
        }
    }
    return expired;
}

}  // namespace

void forget_identifier(const Workspace& workspace, const std::string& id, Time now) {
    const std::string key = registry::identify(id, workspace.standards).key;
    store::Store store = workspace.open_store();
    ask_server_to_seal(store);
    store.write([&] {
        if (store.assets().find(registry::AssetLayer::units, key)) {
            throw Conflict(fmt::format("{} is a registered unit; retire it instead", key));
        }
        const std::vector<Unregistered> all = read_unregistered(workspace, store, now);
        const auto found = std::ranges::find(all, key, &Unregistered::key);
        if (found == all.end()) {
            throw NotFound(fmt::format("{} is not among the identifiers that `didban device list` shows",
                                       printable(key)));
        }
        if (found->is_on_incident) {
            throw Conflict(fmt::format("{} is on an incident, or has just left one", key));
        }
        forget_units(store, {found->id});
    });
}

std::size_t forget_silent_identifiers(const Workspace& workspace, double silent_days, bool codes_too,
                                      Time now) {
    const auto silence = std::chrono::round<Duration>(silent_days * std::chrono::days(1));
    std::size_t forgotten = 0;
    store::Store store = workspace.open_store();
    ask_server_to_seal(store);
    store.write([&] {
        std::vector<fleet::UnitId> silent;
        for (const Unregistered& unit : read_unregistered(workspace, store, now)) {
            if ((codes_too || !unit.is_code) && unit.is_silent_since(now - silence)) {
                silent.push_back(unit.id);
            }
        }
        forgotten = forget_units(store, silent);
    });
    return forgotten;
}

std::size_t expire_identifiers(const Workspace& workspace, store::Store& store, Time now) {
    if (workspace.settings.forget_after == Duration::zero()) {
        return 0;
    }
    // Usually nothing has expired, and finding that out need not hold up ingest.
    std::size_t expired = 0;
    store.read([&] { expired = expired_units(workspace, store, now).size(); });
    if (expired > 0) {
        ask_server_to_seal(store);
        store.write([&] { expired = forget_units(store, expired_units(workspace, store, now)); });
    }
    return expired;
}

}  // namespace didban::services
