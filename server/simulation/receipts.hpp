#pragma once

#include <map>

#include "decode/json.hpp"
#include "mqtt/publisher.hpp"

namespace didban {

/// Keeps each fix until the server's receipt for it has come, as a careful tracker does.
class Receipts {
public:
    explicit Receipts(Publisher& publisher);

    /// Blocks while too many are without a receipt.
    void send(const std::string& id, Time time, std::string payload);

    /// Sends again what has waited too long. Throws SystemError if no receipt has come for a minute.
    void resend();

    /// Returns when every fix has its receipt.
    void finish();

private:
    struct Waiting {
        std::string payload;
        Deadline resend_at;
    };

    void take(std::string_view topic, std::string_view payload);
    void drain_to(std::size_t size);

    Publisher& publisher_;
    JsonParser parser_;
    std::multimap<std::pair<std::string, Time>, Waiting> waiting_;
    Deadline next_look_;
    Deadline give_up_;
};

}  // namespace didban
