#include "services/shares/broker_session.hpp"

#include <unistd.h>

#include <array>

#include "util/endpoint.hpp"

namespace didban::services {
namespace {

std::string machine_name() {
    std::array<char, 256> name{};
    gethostname(name.data(), name.size() - 1);
    return name.data();
}

}  // namespace

BrokerSession own_session(const Workspace& workspace, store::Store& store, const fleet::Share& share,
                          const std::optional<mqtt::BrokerAddress>& outside) {
    const std::string store_id = store.id();
    const std::string machine = machine_name();
    const std::string& chosen_id = workspace.settings.client_id;
    store::ShareRecord record{
        .session = (chosen_id.empty() ? "didban-" + store_id : chosen_id) + share.name,
        .broker = outside ? to_string(Endpoint{outside->host, outside->port}) : "private",
        .node = machine + ":" +
                std::filesystem::weakly_canonical(std::filesystem::absolute(workspace.folder)).string()};
    // The same address can mean a different broker on each machine.
    record.place = record.broker;
    if (!outside) {
        record.place += " " + record.node;
    } else if (is_loopback(outside->host)) {
        record.place += " " + machine;
    }
    record.place += " " + record.session;
    return {outside.value_or(mqtt::BrokerAddress()),
            share,
            {record, share.name.empty() ? "" : "didban-shares/" + store_id + "/"}};
}

BrokerSession other_session(BrokerSession session, const std::string& client_id, const fleet::Share& share) {
    store::ShareRecord& record = session.setup.record;
    record.place = record.place.substr(0, record.place.size() - record.session.size()) + client_id;
    record.session = client_id;
    session.share = share;
    if (share.name.empty()) {
        session.setup.topics.clear();
    }
    return session;
}

}  // namespace didban::services
