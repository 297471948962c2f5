#include "decode/decoder.hpp"

#include "core/text.hpp"
#include "decode/json.hpp"
#include "decode/position.hpp"

namespace didban {

struct Decoder::State {
    JsonParser json;
};

Decoder::Decoder() : state_(std::make_unique<State>()) {}
Decoder::~Decoder() = default;

std::vector<std::string> Decoder::subscriptions() const {
    return {"avl/+/position"};
}

void Decoder::decode(std::string_view topic, std::string_view payload, Time /*received*/, Decoded& out) {
    out.reports.clear();
    out.problems.clear();
    try {
        if (payload.size() > max_message_bytes) {
            refuse("the message has {} bytes; the limit is {}", payload.size(), max_message_bytes);
        }
        const std::vector<std::string_view> levels = split(topic, '/');
        if (levels.size() != 3 || levels[0] != "avl" || levels[2] != "position") {
            refuse("no format is set for this topic");
        }
        // An empty message only clears a retained one.
        if (!payload.empty()) {
            decode_positions(levels[1], state_->json.parse(payload), out);
        }
    } catch (const InputError& error) {
        out.problems.emplace_back(error.what());
    }
}

}  // namespace didban
