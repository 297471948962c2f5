#pragma once

#include <optional>
#include <string_view>

#include "decode/ais/ais.hpp"
#include "decode/nmea/nmea.hpp"

namespace didban::decode {

/// Where sentences go. Without `nmea`, an AIS receiver's own position is ignored. Without `ais`, AIS is
/// refused, so that a tracker cannot speak for others on its own topic.
struct SentenceStreams {
    NmeaStream* nmea = nullptr;
    AisStream* ais = nullptr;
};

/// Reads every sentence of a line, so that a damaged one does not take the next with it. Blank lines and
/// comments are skipped. Problems name line `number`.
void read_sentence_line(std::string_view line, std::size_t number, SentenceStreams streams,
                        std::optional<Time> received, Decoded& out);

}  // namespace didban::decode
