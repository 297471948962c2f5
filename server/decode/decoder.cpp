#include "decode/decoder.hpp"

#include "core/text.hpp"
#include "decode/formats.hpp"
#include "decode/topic.hpp"

namespace didban {

struct Decoder::State {
    std::vector<Mapping> mappings;
    JsonParser json;
};

Decoder::Decoder(std::vector<Mapping> mappings) : state_(std::make_unique<State>()) {
    state_->mappings = std::move(mappings);
}

Decoder::~Decoder() = default;

std::vector<std::string> Decoder::subscriptions() const {
    return {"avl/+/position", "avl/+/status"};
}

void Decoder::decode(std::string_view topic, std::string_view payload, Time /*received*/, Decoded& out) {
    out.clear();
    try {
        out.confidential = topic_matches("avl/+/status", topic);
        if (!out.confidential && !topic_matches("avl/+/position", topic)) {
            refuse("no format is set for this topic");
        }
        check_id(topic_level(topic, 2));
        out.sender = topic_level(topic, 2);
        check_size(payload);
        // An empty message only clears a retained one.
        if (payload.empty()) {
            return;
        }
        const std::string_view text = trim(without_padding(payload));
        if (out.confidential && text.find_first_of("{[") != 0) {
            read_bare_status(out.sender, text.starts_with('"') ? *state_->json.parse(text).text() : text,
                             out);
            return;
        }
        for_each_object(state_->json.parse(payload), out, [&](Json item) {
            (out.confidential ? read_status : read_position)(out.sender, item, out);
        });
    } catch (const InputError& error) {
        add_problem(out, error.what());
    }
}

}  // namespace didban
