#pragma once

#include <map>

#include "decode/json/json.hpp"
#include "mqtt/publisher.hpp"

namespace didban::simulation {

/// Keeps each fix until the server's receipt for it has come, as a careful tracker does.
class Receipts {
public:
    explicit Receipts(mqtt::Publisher& publisher);

    /// Publishes a fix. It blocks while too many fixes are waiting for a receipt.
    void send(const std::string& id, Time time, std::string payload);

    /// Sends again what has waited too long. Throws SystemError if no receipt has come for a minute.
    void resend();

    /// Returns when every fix has its receipt.
    void finish();

private:
    struct Waiting {
        std::string payload;
        mqtt::Deadline resend_at;
    };

    void take(std::string_view topic, std::string_view payload);
    void drain_to(std::size_t size);

    mqtt::Publisher& publisher_;
    decode::JsonParser parser_;
    std::multimap<std::pair<std::string, Time>, Waiting> waiting_;
    mqtt::Deadline next_look_;
    mqtt::Deadline give_up_;
};

}  // namespace didban::simulation
