#include "store/tracks/packing.hpp"

#include "store/tracks/bit_stream.hpp"

namespace didban::store {
namespace {

// The four lowest flags say which measures follow.
constexpr std::array measures{&fleet::Fix::speed_kmh, &fleet::Fix::heading, &fleet::Fix::altitude_m,
                              &fleet::Fix::accuracy_m};
constexpr unsigned has_quality = 0x10;
constexpr unsigned has_source = 0x20;
constexpr unsigned is_heard = 0x40;
constexpr unsigned is_current = 0x80;

// The number that holds the quality has further flags above its six bits.
constexpr unsigned quality_bits = 0x3f;
constexpr unsigned is_untimed = 0x40;
constexpr unsigned has_clock_correction = 0x80;
constexpr unsigned has_ignition = 0x100;
constexpr unsigned is_ignition_on = 0x200;
constexpr unsigned has_battery = 0x400;

unsigned quality_and_flags(const fleet::Fix& fix) {
    const fleet::Telemetry& telemetry = fix.telemetry;
    return static_cast<unsigned>(fix.quality) | (fix.is_untimed ? is_untimed : 0) |
           (fix.clock_ahead_s != 0 ? has_clock_correction : 0) | (telemetry.ignition ? has_ignition : 0) |
           (telemetry.ignition == true ? is_ignition_on : 0) | (telemetry.battery_percent ? has_battery : 0);
}

void put_number(char*& out, std::uint64_t number) {
    for (; number >= 0x80; number >>= 7) {
        *out++ = static_cast<char>(number | 0x80);
    }
    *out++ = static_cast<char>(number);
}

void put_difference(char*& out, std::int64_t value, std::int64_t& base) {
    put_number(out, zigzag(value - std::exchange(base, value)));
}

}  // namespace

void Packer::add(const fleet::JournalEntry& entry) {
    std::array<char, 10> buffer;
    char* end = buffer.data();
    put_number(end, entry.unit);
    bytes_.append(buffer.data(), end - buffer.data());
    add(entry.fix, (entry.heard ? is_heard : 0) | (entry.current ? is_current : 0));
}

void Packer::add(const fleet::Fix& fix, unsigned flags) {
    std::array<char, 112> buffer;
    char* end = &buffer[1];
    put_difference(end, epoch_ms(fix.time), base_.time);
    put_difference(end, fix.position.lat.e7, base_.lat);
    put_difference(end, fix.position.lon.e7, base_.lon);
    for (std::size_t index = 0; index < measures.size(); ++index) {
        if (const fleet::Reading measure = fix.*measures[index]; measure.known()) {
            flags |= 1U << index;
            put_difference(end, measure.hundredths, base_.measures[index]);
        }
    }
    if (const unsigned more = quality_and_flags(fix); more != 0) {
        flags |= has_quality;
        put_number(end, more);
        if (fix.clock_ahead_s != 0) {
            put_difference(end, fix.clock_ahead_s, base_.clock_ahead_s);
        }
        if (fix.telemetry.battery_percent) {
            put_number(end, *fix.telemetry.battery_percent);
        }
    }
    if (fix.source != 0) {
        flags |= has_source;
        put_number(end, fix.source);
    }
    buffer[0] = static_cast<char>(flags);
    bytes_.append(buffer.data(), end - buffer.data());
}

inline std::uint64_t Unpacker::number() {
    std::uint64_t number = 0;
    for (unsigned shift = 0; !rest_.empty() && shift < 64; shift += 7) {
        const auto byte = static_cast<unsigned char>(rest_.front());
        rest_.remove_prefix(1);
        number |= std::uint64_t{byte & 0x7fU} << shift;
        if (byte < 0x80) {
            return number;
        }
    }
    BitReader::damaged();
}

inline std::int64_t Unpacker::difference(std::int64_t& base) {
    base = static_cast<std::int64_t>(static_cast<std::uint64_t>(base) + from_zigzag(number()));
    return base;
}

inline void Unpacker::read_quality_and_flags(fleet::Fix& fix) {
    const std::uint64_t more = number();
    fix.quality = static_cast<fleet::Quality>(more & quality_bits);
    fix.is_untimed = (more & is_untimed) != 0;
    if ((more & has_clock_correction) != 0) {
        fix.clock_ahead_s = static_cast<std::int32_t>(difference(base_.clock_ahead_s));
    }
    if ((more & has_ignition) != 0) {
        fix.telemetry.ignition = (more & is_ignition_on) != 0;
    }
    if ((more & has_battery) != 0) {
        fix.telemetry.battery_percent = static_cast<std::uint8_t>(number());
    }
}

fleet::Fix Unpacker::fix() {
    if (rest_.empty()) {
        BitReader::damaged();
    }
    const auto flags = static_cast<unsigned char>(rest_.front());
    rest_.remove_prefix(1);
    fleet::Fix fix;
    fix.time = from_epoch_ms(difference(base_.time));
    fix.position.lat.e7 = static_cast<std::int32_t>(difference(base_.lat));
    fix.position.lon.e7 = static_cast<std::int32_t>(difference(base_.lon));
    for (std::size_t index = 0; index < measures.size(); ++index) {
        if ((flags & (1U << index)) != 0) {
            (fix.*measures[index]).hundredths = static_cast<std::int32_t>(difference(base_.measures[index]));
        }
    }
    if ((flags & has_quality) != 0) {
        read_quality_and_flags(fix);
    }
    fix.source = (flags & has_source) != 0 ? static_cast<fleet::UnitId>(number()) : 0;
    return fix;
}

fleet::JournalEntry Unpacker::entry() {
    const auto unit = static_cast<fleet::UnitId>(number());
    const unsigned flags = rest_.empty() ? 0 : static_cast<unsigned char>(rest_.front());
    return {unit, fix(), (flags & is_heard) != 0, (flags & is_current) != 0};
}

std::string pack(const std::optional<fleet::Fix>& fix) {
    Packer packer;
    if (fix) {
        packer.add(*fix);
    }
    return packer.bytes();
}

std::optional<fleet::Fix> unpack(std::string_view bytes) {
    return bytes.empty() ? std::nullopt : std::optional(Unpacker(bytes).fix());
}

std::string pack_marker(const fleet::LastPosition& last_position) {
    Packer packer;
    const fleet::Fix marker = last_position.marker.value_or(fleet::Fix());
    if (last_position.marker) {
        packer.add(marker);
    }
    if (marker.telemetry != last_position.telemetry) {
        packer.add(fleet::Fix{.time = marker.time,
                              .position = marker.position,
                              .quality = fleet::Quality::no_fix,
                              .telemetry = last_position.telemetry});
    }
    return packer.bytes();
}

std::pair<std::optional<fleet::Fix>, fleet::Telemetry> unpack_marker(std::string_view bytes) {
    std::optional<fleet::Fix> marker;
    fleet::Telemetry telemetry;
    for (Unpacker unpacker(bytes); !unpacker.done();) {
        const fleet::Fix fix = unpacker.fix();
        if (fix.quality != fleet::Quality::no_fix) {
            marker = fix;
        }
        telemetry = fix.telemetry;
    }
    return {marker, telemetry};
}

}  // namespace didban::store
