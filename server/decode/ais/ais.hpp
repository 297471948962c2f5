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
    /// `received` is used to drop old fragments. Without it, as in a log, a base station's report is dated by
    /// the station's own clock. Throws InputError.
    void read(const Sentence& sentence, std::optional<Time> received, Decoded& out);

    /// Returns the number of messages that still lack a fragment.
    std::size_t unfinished() const { return partials_.size(); }

private:
    struct Partial {
        /// The values that all fragments of this message share.
        std::string key;
        int fragments = 0;
        std::string payload;
        std::optional<Time> tag_time;
        std::optional<Time> received;
    };

    /// Returns the whole message if this is its last fragment.
    std::optional<Partial> join(const Sentence& sentence, int number, int count,
                                std::optional<Time> received);

    std::vector<Partial> partials_;
};

struct AisMessage {
    Report report;
    /// The time according to a base station's own clock.
    std::optional<Time> station_clock;
};

/// Reads a whole six-bit payload. Returns nothing for the types that Didban does not use. Throws InputError.
std::optional<AisMessage> read_ais_message(std::string_view payload, int fill_bits);

}  // namespace didban::decode
