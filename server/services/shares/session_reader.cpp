#include "services/shares/session_reader.hpp"

#include "mqtt/end_session.hpp"

namespace didban::services {
namespace {

/// The other nodes, and this node's own pipeline, replay the commits of a pipeline that has a listener. They
/// would otherwise read the whole fleet again after each one.
Pipeline::Listener listener_for(const Workspace& workspace) {
    if (workspace.settings.store_url.empty()) {
        return {};
    }
    return [](const auto&... /*changes*/) {};
}

store::Store store_with_short_wait(const Workspace& workspace) {
    store::Store store = workspace.open_store();
    store.wait_for_locks(std::chrono::seconds(2));
    return store;
}

}  // namespace

SessionReader::SessionReader(const Workspace& workspace, BrokerSession session,
                             const decode::Decoder& node_decoder)
    : session_(std::move(session)),
      node_decoder_(node_decoder),
      decoder_(node_decoder.mappings()),
      pipeline_(store_with_short_wait(workspace), workspace.standards, workspace.settings.rules,
                listener_for(workspace), session_.share, session_.setup) {}

void SessionReader::turn() {
    decoder_.follow_mappings_of(node_decoder_);
    if (!loop_) {
        loop_.emplace(IngestLoop::Source{session_.broker, session_.client_id(), session_.sends_receipts},
                      decoder_, pipeline_, clock_now);
    }
    loop_->turn();
}

void SessionReader::disconnect() {
    if (loop_) {
        loop_->finish();
        loop_.reset();
    }
}

bool SessionReader::end_session() {
    disconnect();
    bool holds_share = false;
    pipeline_.commit(clock_now(),
                     [&](IngestTransaction& /*transaction*/) { holds_share = pipeline_.claim_share(); });
    if (holds_share) {
        mqtt::end_session(session_.broker, session_.client_id());
    }
    return holds_share;
}

void SessionReader::remove_record() {
    const Time now = clock_now();
    pipeline_.commit(now, [&](IngestTransaction& transaction) {
        store::ShareRecords& records = transaction.store().share_records();
        for (const store::ShareRecord& record : records.all()) {
            if (record.place == session_.setup.record.place) {
                records.remove(record.name, now);
            }
        }
    });
}

}  // namespace didban::services
