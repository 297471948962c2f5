#include "services/shares/previous_session.hpp"

#include <spdlog/spdlog.h>

#include <thread>

#include "services/ingest/shares/share_alerts.hpp"
#include "services/shares/session_reader.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// A broker may answer the subscription before it starts to send what it has kept.
constexpr Duration least_reading = 1s;
constexpr Duration longest_refusal = 10s;

std::optional<std::string> previous_client_id(store::Store& store, const BrokerSession& session) {
    const std::string& own = session.client_id();
    std::string previous = own;
    if (const std::optional<store::ShareRecord> record = store.share_records().find("")) {
        previous = record->session;
    } else if (store.share_records().was_last_used_alone()) {
        // Release 627d89c kept no record, but its client identifier was this one without a share.
        previous = own.substr(0, own.size() - session.share.name.size());
    }
    return previous != own ? std::optional(previous) : std::nullopt;
}

/// The store may be a copy, made for a trial, of one whose server still reads that session. That cannot be so
/// if that server had this data folder, which is now locked.
bool was_read_from_this_folder(const Workspace& workspace, store::Store& store,
                               const BrokerSession& session) {
    const std::optional<store::ShareRecord> record = store.share_records().find("");
    return record ? record->node == session.setup.record.node
                  : std::filesystem::exists(workspace.store_file());
}

class PreviousSession {
public:
    PreviousSession(const Workspace& workspace, const BrokerSession& next, const std::string& client_id,
                    const decode::Decoder& decoder, store::Store& store,
                    const std::function<bool()>& must_stop)
        : next_(next),
          client_id_(client_id),
          decoder_(decoder),
          store_(store),
          must_stop_(must_stop),
          reader_(workspace, other_session(next, client_id, {}), decoder) {}

    // Only what is published between the start of the next session and the end of the second reading is in
    // both sessions.
    void finish() {
        if (!read_backlog(least_reading)) {
            return;
        }
        start_next_session();
        reader_.disconnect();
        if (read_backlog(0s) && reader_.end_session()) {
            store_.write([&] { forget(); });
        }
    }

private:
    void start_next_session() {
        mqtt::establish_session(next_.broker, next_.client_id(), decoder_.subscriptions());
    }

    /// Returns false if there is nothing more for this node to do.
    bool read_backlog(Duration least) {
        mqtt::Deadline done_after = mqtt::after(least);
        mqtt::Deadline give_up = mqtt::after(longest_refusal);
        while (!must_stop_()) {
            reader_.turn();
            if (!previous_client_id(store_, next_)) {
                return false;
            }
            if (!reader_.is_reading()) {
                done_after = mqtt::after(least);
            } else if (reader_.has_caught_up() && mqtt::passed(done_after)) {
                return true;
            }
            if (!reader_.is_refused()) {
                give_up = mqtt::after(longest_refusal);
            } else if (mqtt::passed(give_up)) {
                // This throws if the broker takes neither identifier.
                start_next_session();
                store_.write([&] {
                    forget();
                    alert_session_left(store_, client_id_, clock_now());
                });
                return false;
            }
        }
        return false;
    }

    void forget() {
        if (next_.share.name.empty()) {
            store_.share_records().save(next_.setup.record);
        } else {
            store_.share_records().remove("", clock_now());
        }
    }

    const BrokerSession& next_;
    std::string client_id_;
    const decode::Decoder& decoder_;
    store::Store& store_;
    const std::function<bool()>& must_stop_;
    SessionReader reader_;
};

}  // namespace

void finish_previous_session(const Workspace& workspace, const BrokerSession& session,
                             const decode::Decoder& decoder, const std::function<bool()>& must_stop) {
    for (; !must_stop(); std::this_thread::sleep_for(1s)) {
        try {
            store::Store store = workspace.open_store();
            const std::optional<std::string> previous = previous_client_id(store, session);
            if (previous && was_read_from_this_folder(workspace, store, session)) {
                spdlog::info("storing what waits in the earlier session {} on the broker", *previous);
                PreviousSession(workspace, session, *previous, decoder, store, must_stop).finish();
            } else if (previous) {
                store.write([&] { alert_session_left(store, *previous, clock_now()); });
            }
            return;
        } catch (const SystemError& error) {
            spdlog::error("cannot finish the earlier session yet: {}", error.what());
        }
    }
}

}  // namespace didban::services
