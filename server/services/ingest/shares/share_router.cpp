#include "services/ingest/shares/share_router.hpp"

#include <algorithm>

#include "access/secrets.hpp"
#include "decode/topic.hpp"
#include "registry/binding.hpp"
#include "services/ingest/shares/share_alerts.hpp"

namespace didban::services {
namespace {

constexpr std::size_t most_remembered_senders = 500'000;

}  // namespace

ShareRouter::ShareRouter(fleet::Share share, SessionSetup setup)
    : share_(std::move(share)),
      setup_(std::move(setup)),
      taken_(share_),
      announcement_(setup_.stopped_share.value_or(
          Announcement{.session = setup_.record.session, .share = share_, .joined = latest_time})) {
    setup_.record.name = share_.name;
}

fleet::Share ShareRouter::taken() const {
    const std::scoped_lock lock(lock_);
    return taken_;
}

void ShareRouter::prepare(mqtt::Subscriber& subscriber) const {
    subscriber.listen_for_notices(setup_.topics.empty() ? "" : setup_.topics + "+");
}

void ShareRouter::announce(mqtt::Subscriber& subscriber, const decode::Decoder& decoder) {
    has_caught_up_ = subscriber.subscribed() && !subscriber.in_backlog();
    const std::scoped_lock lock(lock_);
    if (setup_.topics.empty() || !subscriber.subscribed() || announcement_.token.empty()) {
        return;
    }
    const bool must_leave = setup_.stopped_share && has_caught_up_ && !announcement_.is_leaving;
    if (!must_leave && !mqtt::passed(next_heartbeat_)) {
        return;
    }
    next_heartbeat_ = mqtt::after(heartbeat_interval);
    announcement_.is_leaving |= must_leave;
    if (!setup_.stopped_share) {
        // A mapping that was added a moment ago may not have its subscription yet.
        std::vector<decode::MappingVersion> mappings = decoder.mapping_versions();
        std::erase_if(mappings, [&](const decode::MappingVersion& mapping) {
            return std::ranges::none_of(subscriber.filters(), [&](const std::string& filter) {
                return decode::topic_matches(filter, mapping.topic);
            });
        });
        announcement_.mappings = std::move(mappings);
    }
    subscriber.publish(setup_.topics + announcement_key(announcement_.session),
                       write_announcement(announcement_), {}, true);
}

void ShareRouter::note_connection_dropped() {
    has_saved_record_ = false;
    was_taken_over_ = false;
}

void ShareRouter::reload(store::Store& store) {
    if (setup_.topics.empty()) {
        return;
    }
    const std::optional<store::ShareRecord> stored = store.share_records().find(share_.name);
    // Every reader of the session writes its own node there, and one that ends the session deletes the
    // record.
    if (has_saved_record_ && (!stored || stored->node != setup_.record.node)) {
        was_taken_over_ = true;
    }
    // A roster that was read at another address may be that of another broker.
    is_roster_known_ = stored && stored->place == setup_.record.place && stored->roster.has_value();
    roster_ = is_roster_known_ ? Roster::read(stored->roster.value_or("")) : Roster();
    untaken_.clear();
    publish_state();
}

bool ShareRouter::changes_roster(const mqtt::Message& message) const {
    if (message.kind != mqtt::Message::published) {
        return true;
    }
    return !setup_.topics.empty() && message.topic.starts_with(setup_.topics) &&
           Roster(roster_).apply(message.topic.substr(setup_.topics.size()), message.payload);
}

bool ShareRouter::take_notice(const mqtt::Message& message, store::Store& store, Time now) {
    if (message.kind != mqtt::Message::published) {
        take_connection(message.kind == mqtt::Message::new_session, store, now);
        return true;
    }
    if (setup_.topics.empty() || !message.topic.starts_with(setup_.topics)) {
        return false;
    }
    if (roster_.apply(message.topic.substr(setup_.topics.size()), message.payload)) {
        is_roster_known_ |= roster_.find(setup_.record.session) != nullptr;
        save(store, now);
    }
    return true;
}

void ShareRouter::take_connection(bool is_new_session, store::Store& store, Time now) {
    if (setup_.record.session.empty()) {
        return;
    }
    const std::optional<store::ShareRecord> before = store.share_records().find(share_.name);
    if (before && share_.name.empty() && before->broker != setup_.record.broker) {
        alert_broker_changed(store, before->broker, now);
    } else if (before && is_new_session && before->session == setup_.record.session) {
        alert_session_lost(store, before->broker, now);
    }
    if (before && !share_.name.empty() && !setup_.stopped_share && before->session != setup_.record.session) {
        // The earlier session may still hold messages. Its reader needs its roster, and if nobody reads it,
        // its record raises an alert.
        store::ShareRecord earlier = *before;
        earlier.name += earlier_session_suffix;
        store.share_records().save(earlier);
    }
    // Another node may have read the session since this one last did.
    reload(store);
    if (is_new_session) {
        // The broker may have lost the other sessions too. It sends the announcements of those that it has.
        roster_ = {};
        is_roster_known_ = true;
    }
    if (!setup_.stopped_share) {
        const std::scoped_lock lock(lock_);
        announcement_.token = access::random_secret(8);
        announcement_.joined = now;
        next_heartbeat_ = {};
    }
    save(store, now);
}

void ShareRouter::save(store::Store& store, Time now) {
    store::ShareRecord record = setup_.record;
    record.roster = is_roster_known_ ? std::optional(roster_.write()) : std::nullopt;
    store.share_records().save(record);
    has_saved_record_ = true;
    if (!setup_.topics.empty()) {
        publish_state();
        update_alerts(store, now);
    }
}

void ShareRouter::publish_state() {
    const std::scoped_lock lock(lock_);
    taken_ = roster_.owned_by(setup_.record.session, share_);
    const Announcement* own = roster_.find(setup_.record.session);
    if (own != nullptr && !own->is_leaving && !setup_.stopped_share) {
        announcement_.joined = std::min(announcement_.joined, own->joined);
    }
}

bool ShareRouter::is_untaken(std::string_view region) const {
    const Announcement* owner = roster_.owner(region);
    if (owner == nullptr) {
        return !share_.takes(region);
    }
    return owner->session == setup_.record.session && !owner->share.takes(region);
}

void ShareRouter::update_alerts(store::Store& store, Time now) {
    std::erase_if(untaken_, [&](const std::string& region) { return !is_untaken(region); });
    const Announcement* own = roster_.find(setup_.record.session);
    // Until its own announcement comes back, a node cannot tell whether it hears those of the others.
    if (own == nullptr) {
        return;
    }
    for (const std::string& region : regions_with_alert(store, share_.name)) {
        if (own->is_leaving || !is_untaken(region)) {
            end_untaken_region_alert(store, share_.name, region, now);
        }
    }
    if (!own->is_leaving) {
        for (const std::string& region : untaken_) {
            alert_untaken_region(store, share_.name, region, now);
        }
    }
}

// Every node must find the same region. So the region comes from the identifier alone, by the built-in
// tables, and not from the bindings, the edition or the operator's tables, which can differ for a while.
const ShareRouter::Region& ShareRouter::region_of_sender(const decode::Report& report) {
    static const Region none;
    if (report.vessel) {
        return none;
    }
    if (const auto known = regions_.find(report.id); known != regions_.end()) {
        return known->second;
    }
    try {
        registry::Identity identity = registry::identify(report.id, Standards(Edition::y1402));
        if (!identity.code) {
            identity = registry::identify(report.id, Standards(Edition::y1398));
        }
        if (regions_.size() >= most_remembered_senders) {
            regions_.clear();
        }
        return regions_[report.id] = {std::string(fleet::region_of(identity.key)), identity.code.has_value()};
    } catch (const InputError&) {
        return none;
    }
}

bool ShareRouter::takes_everything() const {
    const std::vector<Announcement>& entries = roster_.entries();
    const bool is_alone =
        entries.empty() || (entries.size() == 1 && entries[0].session == setup_.record.session);
    return !is_roster_known_ || is_alone;
}

bool ShareRouter::owns(const mqtt::Message& message, const decode::Decoded& decoded,
                       std::string_view region) const {
    // Only a new subscription gets a retained message, so the other sessions do not have it.
    if (takes_everything() || (message.retained && share_.takes(region))) {
        return true;
    }
    const Announcement* own = roster_.find(setup_.record.session);
    if (own != nullptr && mapping_digest_for(*own, message.topic) != decoded.mapping_digest) {
        // The others expect this node to read the topic in another way, and may have left it the message.
        return true;
    }
    const Announcement* owner = roster_.owner(region, message.topic, decoded.mapping_digest);
    return owner == nullptr || owner == own;
}

bool ShareRouter::is_foreign(const mqtt::Message& message, const decode::Decoded& decoded,
                             const decode::Report& report) {
    return !takes_everything() && !owns(message, decoded, region_of_sender(report).letters);
}

std::size_t ShareRouter::keep_own(const mqtt::Message& message, decode::Decoded& decoded, store::Store& store,
                                  Time now) {
    if (share_.is_whole() && takes_everything()) {
        return 0;
    }
    const std::size_t foreign = std::erase_if(decoded.reports, [&](const decode::Report& report) {
        const Region& region = region_of_sender(report);
        if (!owns(message, decoded, region.letters)) {
            return true;
        }
        if (!share_.takes(region.letters) && is_untaken(region.letters)) {
            // Junk identifiers must not raise an alert each.
            const bool is_real = region.is_of_code || roster_.mentions(region.letters);
            if (untaken_.insert(is_real ? region.letters : "").second) {
                update_alerts(store, now);
            }
        }
        return false;
    });
    // A message with no readable report is logged by the share that stores the identifiers of no region.
    if (decoded.reports.empty() && (foreign > 0 || !owns(message, decoded, ""))) {
        decoded.problems.clear();
    }
    return foreign;
}

}  // namespace didban::services
