#include "services/ingest/shares/share_alerts.hpp"

#include <spdlog/spdlog.h>

#include "codes/persian.hpp"
#include "dispatch/phrases.hpp"

namespace didban::services {
namespace {

Bilingual latin_name(const std::string& name) {
    return {isolate_left_to_right(name), name};
}

void add_share_alert(store::Store& store, std::string_view kind, const std::string& subject,
                     const Bilingual& message, Time now) {
    store.fleet_repository().add_event({now, std::string(kind), "", subject, true, message});
    spdlog::warn("{}", message.en);
}

void open_share_alert(store::Store& store, const store::LastingAlert& alert, const Bilingual& message,
                      Time now) {
    if (store.share_records().open_alert(alert, now)) {
        add_share_alert(store, alert.kind, alert.subject, message, now);
    }
}

}  // namespace

void alert_untaken_region(store::Store& store, const std::string& share, const std::string& region,
                          Time now) {
    const Bilingual letters{region, region};
    open_share_alert(
        store, {share, std::string(untaken_region_alert), region},
        region.empty() ? dispatch::phrase("rest_untaken") : dispatch::phrase("region_untaken", {letters}),
        now);
}

void end_untaken_region_alert(store::Store& store, const std::string& share, const std::string& region,
                              Time now) {
    store.share_records().end_alert({share, std::string(untaken_region_alert), region}, now);
}

std::vector<std::string> regions_with_alert(store::Store& store, const std::string& share) {
    std::vector<std::string> regions;
    for (const store::LastingAlert& alert : store.share_records().open_alerts()) {
        if (alert.share == share && alert.kind == untaken_region_alert) {
            regions.push_back(alert.subject);
        }
    }
    return regions;
}

store::LastingAlert alert_about(const store::ShareRecord& record, std::string_view kind) {
    return {record.name, std::string(kind), record.name.substr(1)};
}

void alert_stopped_share(store::Store& store, const store::ShareRecord& record, Time now) {
    open_share_alert(store, alert_about(record, stopped_share_alert),
                     dispatch::phrase("share_stopped", {latin_name(record.node), latin_name(record.broker)}),
                     now);
}

void alert_unannounced_share(store::Store& store, const store::ShareRecord& record, Time now) {
    open_share_alert(store, alert_about(record, unannounced_share_alert),
                     dispatch::phrase("share_unannounced", {latin_name(record.broker)}), now);
}

void alert_stopped_node(store::Store& store, const std::string& node, Time now) {
    open_share_alert(store, {"", std::string(stopped_node_alert), node},
                     dispatch::phrase("node_stopped", {latin_name(node)}), now);
}

void alert_broker_changed(store::Store& store, const std::string& broker, Time now) {
    add_share_alert(store, "broker_changed", "", dispatch::phrase("broker_changed", {latin_name(broker)}),
                    now);
}

void alert_session_lost(store::Store& store, const std::string& broker, Time now) {
    add_share_alert(store, "session_lost", "", dispatch::phrase("session_lost", {latin_name(broker)}), now);
}

void alert_session_left(store::Store& store, const std::string& client_id, Time now) {
    open_share_alert(store, {"", "session_left", client_id},
                     dispatch::phrase("session_left", {latin_name(client_id)}), now);
}

}  // namespace didban::services
