#pragma once

#include <optional>
#include <string_view>

#include "decode/ais/ais.hpp"
#include "decode/nmea/nmea.hpp"

namespace didban::decode {

/// The streams that receive the sentences. If `nmea` is null, an AIS receiver's own position is ignored. If
/// `ais` is null, AIS is refused, so that a tracker cannot report for others on its own topic.
struct SentenceStreams {
    NmeaStream* nmea = nullptr;
    AisStream* ais = nullptr;
};

/// Reads every sentence of a line, even after a damaged one. Blank lines and comments are skipped. Problems
/// name the line `number`.
void read_sentence_line(std::string_view line, std::size_t number, SentenceStreams streams,
                        std::optional<Time> received, Decoded& out);

}  // namespace didban::decode
