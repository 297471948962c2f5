#include "decode/ais/ais.hpp"

#include <algorithm>

#include "util/text.hpp"

namespace didban::decode {
namespace {

using namespace std::chrono_literals;

// Ten sequence numbers on each of two channels, with room for a feed that merges several stations.
constexpr std::size_t max_partials = 32;
// The longest message has 1,064 bits.
constexpr std::size_t max_payload_letters = 256;
constexpr Duration fragment_life = 60s;

}  // namespace

void AisStream::read(const Sentence& sentence, std::optional<Time> received, Decoded& out) {
    const int count = parse_digits(sentence[1]).value_or(0);
    const int number = parse_digits(sentence[2]).value_or(0);
    if (sentence.size() < 7) {
        refuse("{} has {} fields, but needs 6", sentence.type(), sentence.size() - 1);
    }
    if (number < 1 || number > count || count > 9) {
        refuse("there is no AIS fragment '{}' of '{}'", printable(sentence[2], 10),
               printable(sentence[1], 10));
    }
    const int fill_bits = sentence[6].empty() ? 0 : parse_digits(sentence[6]).value_or(-1);
    if (fill_bits < 0 || fill_bits > 5) {
        refuse("the AIS fill bits are '{}', not 0 to 5", printable(sentence[6], 10));
    }
    const std::optional<Partial> whole = count > 1 ? join(sentence, number, count, received) : std::nullopt;
    if (count > 1 && !whole) {
        return;
    }
    if (auto message = read_ais_message(whole ? whole->payload : sentence[5], fill_bits)) {
        const std::optional<Time> tag_time = whole ? whole->tag_time : sentence.tag_time();
        message->report.time = tag_time || received ? tag_time : message->station_clock;
        out.reports.push_back(std::move(message->report));
    }
}

std::optional<AisStream::Partial> AisStream::join(const Sentence& sentence, int number, int count,
                                                  std::optional<Time> received) {
    std::erase_if(partials_, [&](const Partial& partial) {
        return received && partial.received && *received - *partial.received > fragment_life;
    });
    std::string key = fmt::format("{},{},{},{},{}", sentence.type(), count, sentence[3].substr(0, 4),
                                  sentence[4].substr(0, 4), sentence.tag_group());
    Partial partial{.key = std::move(key), .received = received};
    if (const auto held = std::ranges::find(partials_, partial.key, &Partial::key); held != partials_.end()) {
        if (number > 1) {
            partial = std::move(*held);
        }
        partials_.erase(held);
    }
    if (++partial.fragments != number) {
        refuse("AIS fragment {} of {} came without the one before it", number, count);
    }
    if (partial.payload.size() + sentence[5].size() > max_payload_letters) {
        refuse("the AIS message is longer than {} letters", max_payload_letters);
    }
    partial.payload += sentence[5];
    partial.tag_time = partial.tag_time ? partial.tag_time : sentence.tag_time();
    if (number == count) {
        return partial;
    }
    if (partials_.size() == max_partials) {
        partials_.erase(partials_.begin());
    }
    partials_.push_back(std::move(partial));
    return std::nullopt;
}

}  // namespace didban::decode
