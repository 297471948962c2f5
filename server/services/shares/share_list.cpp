#include "services/shares/share_list.hpp"

#include "services/ingest/shares/roster.hpp"
#include "services/ingest/shares/share_alerts.hpp"
#include "store/messages/checkpoints.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

/// A star stands for all regions, so "*,-M" is everything but M.
std::string regions_as_text(const fleet::Share& share) {
    std::vector<std::string> parts;
    if (share.is_rest) {
        parts.emplace_back("*");
    }
    for (const std::string& region : share.regions) {
        parts.push_back(share.is_rest ? "-" + region : region);
    }
    return join(parts, ",");
}

Properties share_row(store::Store& store, const store::ShareRecord& record) {
    const Roster roster = Roster::read(record.roster.value_or(""));
    const Announcement* own = roster.find(record.session);
    std::vector<std::string> untaken = regions_with_alert(store, record.name);
    std::ranges::replace(untaken, std::string(), std::string("(none)"));
    const std::optional<std::int64_t> caught_up = store.checkpoints().get("caught_up_ms" + record.name);
    return {{"share", record.name.substr(1)},
            {"node", record.node},
            {"broker", record.broker},
            {"running", store.share_records().is_held(record.name)},
            {"regions", own != nullptr ? Value(regions_as_text(own->share)) : Value()},
            {"stores", own != nullptr ? regions_as_text(roster.owned_by(record.session)) : "*"},
            {"untaken", join(untaken, ",")},
            {"caught_up", caught_up ? Value(from_epoch_ms(*caught_up)) : Value()}};
}

}  // namespace

std::vector<Properties> list_shares(const Workspace& workspace) {
    store::Store store = workspace.open_store();
    std::vector<Properties> rows;
    for (const store::ShareRecord& record : store.share_records().all()) {
        if (!record.name.empty()) {
            rows.push_back(share_row(store, record));
        }
    }
    return rows;
}

void forget_share(const Workspace& workspace, const std::string& name, Time now) {
    store::Store store = workspace.open_store();
    store.write([&] {
        store::ShareRecords& records = store.share_records();
        if (!records.find("-" + name)) {
            throw NotFound(
                fmt::format("{} is not among the shares that `didban share` shows", printable(name)));
        }
        if (records.is_held("-" + name)) {
            throw Conflict(fmt::format("the share {} is running; stop its nodes first", name));
        }
        records.remove("-" + name, now);
    });
}

}  // namespace didban::services
