#pragma once

#include <chrono>
#include <optional>
#include <string_view>

#include "decode/nmea/sentence.hpp"
#include "decode/report.hpp"

namespace didban::decode {

/// What one sentence of a satellite receiver says.
struct NmeaFacts {
    enum Kind { rmc, gga, gll, gns, vtg, zda };

    Kind kind = rmc;
    std::optional<Duration> time_of_day;
    std::optional<std::chrono::sys_days> date;
    /// The text of a date that could not be read. Some receivers write the year as -1 after a week rollover.
    std::string_view bad_date;
    std::optional<Position> position;
    std::optional<double> speed_kmh;
    std::optional<double> heading;
    std::optional<double> altitude_m;
    Doubt doubt = Doubt::none;
};

/// Returns nothing for the types of sentence that say nothing about a fix. Throws InputError.
std::optional<NmeaFacts> read_nmea_sentence(const Sentence& sentence);

}  // namespace didban::decode
