#include "decode/decoder.hpp"

#include <atomic>
#include <mutex>

#include "decode/measures.hpp"
#include "decode/nmea/sentence_line.hpp"
#include "decode/recent.hpp"
#include "decode/router.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

void read_sentences(std::string_view payload, SentenceStreams streams, Time received, Decoded& out) {
    std::size_t number = 0;
    for (const std::string_view line : split(without_padding(payload), '\n')) {
        read_sentence_line(line, ++number, streams, received, out);
    }
    if (streams.nmea != nullptr) {
        streams.nmea->flush(out);
    }
}

/// A status sent to the wrong topic is refused, but may hold a private code all the same.
bool looks_like_status(std::string_view topic, std::string_view payload) {
    const std::string_view text = trim(payload);
    const bool bare_code = text.size() <= 16 && text.find_first_of("{[$!") == std::string_view::npos &&
                           text.find_first_of("0123456789\xd9\xdb") != std::string_view::npos;
    return bare_code || topic.find("/status") != std::string_view::npos ||
           payload.find("\"radio\"") != std::string_view::npos;
}

}  // namespace

struct Decoder::State {
    explicit State(std::vector<Mapping> mappings) : router(std::move(mappings)), newest_router(router) {}

    /// Only the thread that decodes uses `router`. It copies `newest_router`, which the lock protects.
    TopicRouter router;
    TopicRouter newest_router;
    std::mutex lock;
    std::atomic<bool> has_new_router = false;
    std::atomic<bool> has_new_subscriptions = false;
    JsonParser json;
    Recent<NmeaStream> nmea{max_nmea_senders};
    Recent<AisStream> ais{max_ais_receivers};
};

Decoder::Decoder(std::vector<Mapping> mappings) : state_(std::make_unique<State>(std::move(mappings))) {}

Decoder::~Decoder() = default;

std::vector<std::string> Decoder::subscriptions() const {
    const std::scoped_lock lock(state_->lock);
    return state_->newest_router.filters();
}

std::vector<Mapping> Decoder::mappings() const {
    const std::scoped_lock lock(state_->lock);
    std::vector<Mapping> mappings = state_->newest_router.routes();
    std::erase_if(mappings, [](const Mapping& mapping) { return mapping.digest == 0; });
    return mappings;
}

std::vector<MappingVersion> Decoder::mapping_versions() const {
    std::vector<MappingVersion> versions;
    for (const Mapping& mapping : mappings()) {
        versions.push_back({mapping.topic, mapping.digest});
    }
    return versions;
}

bool Decoder::follow_mappings_of(const Decoder& other) {
    if (mapping_versions() == other.mapping_versions()) {
        return false;
    }
    replace_mappings(other.mappings());
    return true;
}

void Decoder::replace_mappings(std::vector<Mapping> mappings) {
    const std::scoped_lock lock(state_->lock);
    state_->newest_router = TopicRouter(std::move(mappings));
    state_->has_new_router = true;
    state_->has_new_subscriptions = true;
}

std::optional<std::vector<std::string>> Decoder::take_new_subscriptions() {
    if (!state_->has_new_subscriptions.exchange(false)) {
        return std::nullopt;
    }
    return subscriptions();
}

void Decoder::decode(std::string_view topic, std::string_view payload, Time received, Decoded& out) {
    out.clear();
    if (state_->has_new_router) {
        const std::scoped_lock lock(state_->lock);
        state_->router = state_->newest_router;
        state_->has_new_router = false;
    }
    try {
        const Mapping* mapping = topic.empty() ? nullptr : state_->router.find(topic);
        out.mapping_digest = mapping != nullptr ? mapping->digest : 1;
        if (mapping == nullptr) {
            refuse("no format is set for this topic");
        }
        out.confidential = mapping->format == Format::status;
        name_sender(*mapping, topic, out.sender);
        check_size(payload);
        // An empty message only clears a retained one.
        if (payload.empty()) {
            return;
        }
        if (mapping->format == Format::nmea) {
            read_sentences(payload, {.nmea = &state_->nmea.use(out.sender, out.sender)}, received, out);
        } else if (mapping->format == Format::ais) {
            const std::string receiver(topic.substr(0, max_id_bytes));
            read_sentences(payload, {.ais = &state_->ais.use(receiver)}, received, out);
        } else {
            read_payload(*mapping, topic, payload, state_->json, out);
        }
    } catch (const InputError& error) {
        add_problem(out, error.what());
    }
    if (!out.problems.empty() && looks_like_status(topic, payload)) {
        out.confidential = true;
    }
}

}  // namespace didban::decode
