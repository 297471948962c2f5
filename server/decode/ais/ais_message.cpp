// The numbers here are bit places and widths of ITU-R M.1371.
#include <algorithm>

#include "decode/ais/ais.hpp"
#include "decode/measures.hpp"
#include "decode/units.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

namespace chrono = std::chrono;

class Bits {
public:
    Bits(std::string_view payload, int fill_bits)
        : payload_(payload), size_(std::max(static_cast<int>(payload.size()) * 6 - fill_bits, 0)) {
        for (const char& letter : payload) {
            if (letter < '0' || letter > 'w' || (letter > 'W' && letter < '`')) {
                refuse("'{}' is not a letter of an AIS payload", printable({&letter, 1}));
            }
        }
    }

    void require(int count) const {
        if (size_ < count) {
            refuse("the AIS message has {} bits, but needs {}", size_, count);
        }
    }

    /// Reads a number of at most 30 bits.
    int number(int start, int width) const {
        require(start + width);
        const int last = (start + width - 1) / 6;
        std::uint64_t held = 0;
        for (int index = start / 6; index <= last; ++index) {
            const int value = payload_[index] - '0';
            held = held << 6 | static_cast<unsigned>(value > 40 ? value - 8 : value);
        }
        return static_cast<int>(held >> ((last + 1) * 6 - start - width) & ((1U << width) - 1));
    }

    int signed_number(int start, int width) const {
        const int value = number(start, width);
        return value >= 1 << (width - 1) ? value - (1 << width) : value;
    }

    /// Reads text, and keeps its padding.
    std::string letters(int start, int count) const {
        std::string text;
        for (int index = 0; index < count; ++index) {
            const int value = number(start + index * 6, 6);
            text += static_cast<char>(value < 32 ? value + 64 : value);
        }
        return text;
    }

    std::string letters_to_end(int start) const { return letters(start, (size_ - start) / 6); }

private:
    std::string_view payload_;
    int size_;
};

std::optional<std::string> unpadded(std::string_view letters) {
    const std::string_view text = trim(letters.substr(0, letters.find('@')));
    return text.empty() ? std::nullopt : std::optional<std::string>(text);
}

/// Returns nothing from `unavailable` upwards, which stands for "not available".
std::optional<double> below(int value, int unavailable) {
    return value < unavailable ? std::optional<double>(value) : std::nullopt;
}

std::optional<int> ship_type(const Bits& bits, int start) {
    const int type = bits.number(start, 8);
    return type == 0 ? std::nullopt : std::optional(type);
}

void read_position(const Bits& bits, int start, Report& report, int lon_width = 28,
                   double per_degree = 600'000) {
    const double lon = bits.signed_number(start, lon_width) / per_degree;
    const double lat = bits.signed_number(start + lon_width, lon_width - 1) / per_degree;
    if (lon != 181 && lat != 91) {
        set_position(report, lat, lon);
    }
}

void read_course(const Bits& bits, int start, Report& report) {
    if (const int tenths = bits.number(start, 12); tenths < 3600) {
        report.heading = tenths / 10.0;
    }
}

/// The field for the fix's second may hold 61 (entered by hand), 62 (dead reckoning) or 63 (no positioning
/// system).
void read_second(const Bits& bits, int start, Report& report) {
    report.doubt = bits.number(start, 6) > 60 ? Doubt::estimated : Doubt::none;
}

/// Classes A and B have these fields in the same order.
void read_movement(const Bits& bits, int start, Report& report) {
    report.speed_kmh = scaled(below(bits.number(start, 10), 1023), kmh_per_knot / 10);
    read_position(bits, start + 11, report);
    // The true heading is used when there is no course over the ground.
    report.heading = below(bits.number(start + 78, 9), 360);
    read_course(bits, start + 66, report);
    read_second(bits, start + 87, report);
}

std::optional<Time> station_clock(const Bits& bits) {
    const int year = bits.number(38, 14);
    const chrono::year_month_day date{chrono::year(year), chrono::month(bits.number(52, 4)),
                                      chrono::day(bits.number(56, 5))};
    const int hour = bits.number(61, 5);
    const int minute = bits.number(66, 6);
    const int second = bits.number(72, 6);
    if (year == 0 || year > 9999 || !date.ok() || hour > 23 || minute > 59 || second > 59) {
        return std::nullopt;
    }
    return chrono::sys_days(date) + chrono::hours(hour) + chrono::minutes(minute) + chrono::seconds(second);
}

void read_aircraft(const Bits& bits, Report& report) {
    report.altitude_m = below(bits.number(38, 12), 4095);
    report.speed_kmh = scaled(below(bits.number(50, 10), 1023), kmh_per_knot);
    read_position(bits, 61, report);
    read_course(bits, 116, report);
    read_second(bits, 128, report);
}

void read_long_range(const Bits& bits, Report& report) {
    read_position(bits, 44, report, 18, 600);
    report.speed_kmh = scaled(below(bits.number(79, 6), 63), kmh_per_knot);
    report.heading = below(bits.number(85, 9), 360);
    // The position is in tenths of a minute.
    report.accuracy_m = 185;
}

void read_static_part(const Bits& bits, VesselReport& vessel) {
    const int part = bits.number(38, 2);
    if (part > 1) {
        refuse("AIS type 24 has no part {}", part);
    }
    if (part == 0) {
        vessel.name = unpadded(bits.letters(40, 20));
    } else {
        vessel.ship_type = ship_type(bits, 40);
        vessel.call_sign = unpadded(bits.letters(90, 7));
    }
}

std::string nine_digits(int mmsi) {
    if (mmsi == 0 || mmsi > 999'999'999) {
        refuse("{} is not an MMSI", mmsi);
    }
    const std::string digits = std::to_string(mmsi);
    return std::string(9 - digits.size(), '0') + digits;
}

}  // namespace

std::optional<AisMessage> read_ais_message(std::string_view payload, int fill_bits) {
    // A transponder with nothing to say sends an empty payload.
    if (payload.empty()) {
        return std::nullopt;
    }
    const Bits bits(payload, fill_bits);
    AisMessage message;
    Report& report = message.report;
    VesselReport vessel;
    switch (bits.number(0, 6)) {
        case 1:
        case 2:
        case 3:
            vessel.navigation_status = bits.number(38, 4);
            read_movement(bits, 50, report);
            break;
        case 4:
            message.station_clock = station_clock(bits);
            read_position(bits, 79, report);
            break;
        case 5:
            vessel.call_sign = unpadded(bits.letters(70, 7));
            vessel.name = unpadded(bits.letters(112, 20));
            vessel.ship_type = ship_type(bits, 232);
            break;
        case 9: read_aircraft(bits, report); break;
        case 14: vessel.safety_text = unpadded(bits.letters_to_end(40)); break;
        case 18: read_movement(bits, 46, report); break;
        case 19:
            read_movement(bits, 46, report);
            vessel.name = unpadded(bits.letters(143, 20));
            vessel.ship_type = ship_type(bits, 263);
            break;
        case 21:
            vessel.name = unpadded(bits.letters(43, 20) + bits.letters_to_end(272));
            read_position(bits, 164, report);
            break;
        case 24: read_static_part(bits, vessel); break;
        case 27:
            vessel.navigation_status = bits.number(40, 4);
            read_long_range(bits, report);
            break;
        default: return std::nullopt;
    }
    report.id = nine_digits(bits.number(8, 30));
    report.vessel = std::make_shared<const VesselReport>(std::move(vessel));
    return message;
}

}  // namespace didban::decode
