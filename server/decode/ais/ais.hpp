#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "decode/nmea/sentence.hpp"
#include "decode/report.hpp"

namespace didban::decode {

/// Joins the fragments that one AIS receiver sends, and reads the messages that they make.
class AisStream {
public:
    /// `received` ages fragments. Without it, as in a log, a base station's own clock dates its report.
    /// Throws InputError.
    void read(const Sentence& sentence, std::optional<Time> received, Decoded& out);

    /// The messages that still lack a fragment.
    std::size_t unfinished() const { return partials_.size(); }

private:
    struct Partial {
        /// What its fragments have in common.
        std::string key;
        int fragments = 0;
        std::string payload;
        std::optional<Time> tag_time;
        std::optional<Time> received;
    };

    /// The whole message, if this is its last fragment.
    std::optional<Partial> join(const Sentence& sentence, int number, int count,
                                std::optional<Time> received);

    std::vector<Partial> partials_;
};

struct AisMessage {
    Report report;
    /// What a base station says the time is.
    std::optional<Time> station_clock;
};

/// Reads a whole six-bit payload. Empty for the types that Didban has no use for. Throws InputError.
std::optional<AisMessage> read_ais_message(std::string_view payload, int fill_bits);

}  // namespace didban::decode
