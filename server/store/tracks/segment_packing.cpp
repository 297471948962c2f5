#include "store/tracks/segment_packing.hpp"

#include "store/tracks/column_packing.hpp"
#include "store/tracks/packing.hpp"

namespace didban::store {
namespace {

using fleet::Fix;

/// The first byte of a segment that is packed by column. In the older packing its highest bit is never set.
constexpr unsigned by_column_mark = 0x80;
constexpr unsigned lead_in_mark = 0x01;
constexpr int count_order = 6;
/// A damaged count must not ask for much memory. No segment is nearly this long.
constexpr std::uint64_t most_packed_fixes = 65'536;

constexpr std::array measure_fields{&Fix::speed_kmh, &Fix::heading, &Fix::altitude_m, &Fix::accuracy_m};

// The four lowest bits of a fix's flags say which measures it lacks, so most fixes have the flags 0.
constexpr std::int64_t untimed_flag = 0x10;
constexpr std::int64_t ignition_known_flag = 0x20;
constexpr std::int64_t ignition_on_flag = 0x40;
constexpr std::int64_t battery_known_flag = 0x80;

std::int64_t flags_of(const Fix& fix) {
    std::int64_t flags = (fix.is_untimed ? untimed_flag : 0) |
                         (fix.telemetry.ignition ? ignition_known_flag : 0) |
                         (fix.telemetry.ignition == true ? ignition_on_flag : 0) |
                         (fix.telemetry.battery_percent ? battery_known_flag : 0);
    for (std::size_t index = 0; index < measure_fields.size(); ++index) {
        flags |= (fix.*measure_fields[index]).known() ? 0 : 1 << index;
    }
    return flags;
}

/// Marks the values that the fix has. Their columns then fill them in.
void apply_flags(Fix& fix, std::int64_t flags) {
    for (std::size_t index = 0; index < measure_fields.size(); ++index) {
        if ((flags & (1 << index)) == 0) {
            (fix.*measure_fields[index]).hundredths = 0;
        }
    }
    fix.is_untimed = (flags & untimed_flag) != 0;
    if ((flags & ignition_known_flag) != 0) {
        fix.telemetry.ignition = (flags & ignition_on_flag) != 0;
    }
    if ((flags & battery_known_flag) != 0) {
        fix.telemetry.battery_percent = 0;
    }
}

/// Calls `column(has, get, set)` for each column in its stored order. `has` says whether a fix has a value in
/// the column.
template <typename Column>
void for_each_column(Column column) {
    const auto always = [](const Fix&) { return true; };
    const auto number = [&](auto has, auto member) {
        column(
            has, [&](const Fix& fix) { return static_cast<std::int64_t>(member(fix)); },
            [&](Fix& fix, std::int64_t value) {
                member(fix) = static_cast<std::remove_reference_t<decltype(member(fix))>>(value);
            });
    };
    column(always, flags_of, apply_flags);
    column(
        always, [](const Fix& fix) { return epoch_ms(fix.time); },
        [](Fix& fix, std::int64_t value) { fix.time = from_epoch_ms(value); });
    number(
        always, [](auto& fix) -> auto& { return fix.position.lat.e7; });
    number(
        always, [](auto& fix) -> auto& { return fix.position.lon.e7; });
    for (const auto measure : measure_fields) {
        number([&](const Fix& fix) { return (fix.*measure).known(); },
               [&](auto& fix) -> auto& { return (fix.*measure).hundredths; });
    }
    number(
        always, [](auto& fix) -> auto& { return fix.quality; });
    number(
        always, [](auto& fix) -> auto& { return fix.source; });
    number(
        always, [](auto& fix) -> auto& { return fix.clock_ahead_s; });
    number([](const Fix& fix) { return fix.telemetry.battery_percent.has_value(); },
           [](auto& fix) -> auto& { return *fix.telemetry.battery_percent; });
}

void unpack_by_column(std::string_view packed, Segment& segment) {
    BitReader in(packed);
    const bool has_lead_in = (in.read(8) & lead_in_mark) != 0;
    const std::uint64_t count = in.read_number(count_order);
    if (count == 0 || count > most_packed_fixes) {
        BitReader::damaged();
    }
    std::vector<Fix>& fixes = segment.fixes;
    fixes.resize(count);
    for_each_column([&](auto has, auto /*get*/, auto set) {
        const std::vector<std::int64_t> values = unpack_column(std::ranges::count_if(fixes, has), in);
        auto next = values.begin();
        for (Fix& fix : fixes) {
            if (has(fix)) {
                set(fix, *next++);
            }
        }
    });
    if (has_lead_in) {
        segment.lead_in = fixes.front();
        fixes.erase(fixes.begin());
    }
}

void unpack_fix_by_fix(std::string_view packed, Segment& segment) {
    Unpacker unpacker(packed);
    if (const Fix first = unpacker.fix(); first.quality != fleet::Quality::no_fix) {
        segment.lead_in = first;
    }
    while (!unpacker.done()) {
        segment.fixes.push_back(unpacker.fix());
    }
}

}  // namespace

std::string pack_segment(const std::optional<Fix>& lead_in, std::span<const Fix> fixes) {
    std::vector<Fix> all;
    all.reserve(fixes.size() + 1);
    if (lead_in) {
        all.push_back(*lead_in);
    }
    all.insert(all.end(), fixes.begin(), fixes.end());
    BitWriter out;
    out.write(by_column_mark | (lead_in ? lead_in_mark : 0), 8);
    out.write_number(all.size(), count_order);
    std::vector<std::int64_t> values;
    for_each_column([&](auto has, auto get, auto /*set*/) {
        values.clear();
        for (const Fix& fix : all) {
            if (has(fix)) {
                values.push_back(get(fix));
            }
        }
        pack_column(values, out);
    });
    return out.finish();
}

Segment unpack_segment(std::int64_t id, std::string_view packed) {
    Segment segment{id};
    segment.is_packed_by_column =
        !packed.empty() && (static_cast<unsigned char>(packed[0]) & by_column_mark) != 0;
    if (segment.is_packed_by_column) {
        unpack_by_column(packed, segment);
    } else {
        unpack_fix_by_fix(packed, segment);
    }
    if (segment.fixes.empty()) {
        fail("the store is damaged: row {} of tracks holds no fix", id);
    }
    return segment;
}

}  // namespace didban::store
