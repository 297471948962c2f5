#include "services/maintenance/setup_progress.hpp"

#include <algorithm>

#include "dispatch/recommendation/responder.hpp"
#include "services/imports/basemap.hpp"
#include "services/maintenance/backup.hpp"
#include "store/history/history_reader.hpp"
#include "store/repositories/access_repository.hpp"

namespace didban::services {
namespace {

/// The code of an EMS unit gives its roles, but that of a fire vehicle allows only a guess.
bool has_station_and_roles(const registry::Asset& unit, const Standards& standards) {
    const dispatch::Capability capability = dispatch::capability_of(
        {.code = unit.code, .roles = to_text(lookup(unit.fields, "roles"))}, unit, standards);
    return !is_null(lookup(unit.fields, "station")) && !capability.roles.empty() &&
           !capability.roles_are_guessed;
}

void count_assets(registry::AssetStore& assets, const Standards& standards, Properties& counts) {
    std::int64_t incomplete_units = 0;
    for (const registry::AssetLayer layer : registry::asset_layers) {
        std::int64_t count = 0;
        assets.for_each(layer, [&](const registry::Asset& asset) {
            if (asset.retired) {
                return;
            }
            ++count;
            if (layer == registry::AssetLayer::units && !has_station_and_roles(asset, standards)) {
                ++incomplete_units;
            }
        });
        counts.emplace_back(registry::asset_schema(layer).name, count);
    }
    counts.emplace_back("incomplete_units", incomplete_units);
}

void count_access(store::AccessRepository& repository, Properties& counts) {
    const std::vector<access::Account> accounts = repository.accounts();
    counts.emplace_back("accounts", std::ssize(accounts));
    counts.emplace_back("dispatchers",
                        std::ranges::count(accounts, access::Role::dispatcher, &access::Account::role));
    counts.emplace_back("credentials",
                        std::ranges::count(repository.trackers(), false, &access::Tracker::is_revoked));
}

}  // namespace

Properties setup_progress(const Workspace& workspace) {
    Properties counts;
    store::Store store = workspace.open_store();
    store.read([&] {
        count_assets(store.assets(), workspace.standards, counts);
        count_access(store.access_repository(), counts);
        counts.emplace_back(
            "heard_units", std::ranges::count_if(store.history().units(), [](const store::TrackedUnit& unit) {
                return unit.record.registered && unit.last_position.heard;
            }));
        counts.emplace_back("roads", store.history().versions()["roads"] != 0);
    });
    counts.emplace_back(
        "basemap", std::filesystem::exists(basemap_file(workspace)) || !workspace.settings.tile_url.empty());
    counts.emplace_back("backed_up", last_backup(workspace).has_value());
    return counts;
}

}  // namespace didban::services
