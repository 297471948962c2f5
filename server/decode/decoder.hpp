#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "decode/report.hpp"

namespace didban {

constexpr std::size_t max_message_bytes = std::size_t{256} * 1024;
constexpr std::size_t max_json_depth = 32;

/// Picks a message's format by its topic and reads it. For one thread.
class Decoder {
public:
    Decoder();
    ~Decoder();

    /// The MQTT topic filters to subscribe to.
    std::vector<std::string> subscriptions() const;

    /// Replaces the contents of `out`. Bad input becomes problems, never an exception. `received` gives a
    /// date to formats that send only a time of day.
    void decode(std::string_view topic, std::string_view payload, Time received, Decoded& out);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace didban
