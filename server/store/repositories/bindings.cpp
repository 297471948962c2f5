#include <algorithm>

#include "store/repositories/assets.hpp"

namespace didban::store {
namespace {

constexpr Duration instant(1);

std::vector<registry::Binding> read_bindings(Query row) {
    std::vector<registry::Binding> bindings;
    while (row.next()) {
        bindings.push_back({row.text(0), row.text(1), {row.time(2), row.time(3)}});
    }
    return bindings;
}

std::string describe(std::string_view device, Period period) {
    return fmt::format("{}{}{}", device,
                       period.from == earliest_time ? "" : " from " + to_rfc3339(period.from),
                       period.to == latest_time ? "" : " to " + to_rfc3339(period.to));
}

/// Returns the units that hold the device's fixes throughout the period. Where the device is not bound, it
/// holds them itself.
std::vector<registry::Binding> holders(const std::string& device,
                                       const std::vector<registry::Binding>& bindings, Period period) {
    std::vector<registry::Binding> pieces;
    Time next = period.from;
    for (const registry::Binding& binding : bindings) {
        const Period shared{std::max(binding.period.from, period.from),
                            std::min(binding.period.to, period.to)};
        if (shared.from > shared.to) {
            continue;
        }
        if (next < shared.from) {
            pieces.push_back({device, device, {next, shared.from - instant}});
        }
        pieces.push_back({device, binding.unit, shared});
        next = shared.to + instant;
    }
    if (next <= period.to) {
        pieces.push_back({device, device, {next, period.to}});
    }
    return pieces;
}

}  // namespace

std::vector<registry::Binding> SqlAssets::bindings() {
    return read_bindings(
        database_.query("SELECT device, unit, from_ms, to_ms FROM bindings ORDER BY device, from_ms"));
}

std::vector<registry::Binding> SqlAssets::bindings_of(std::string_view device) {
    return read_bindings(database_.query(
        "SELECT device, unit, from_ms, to_ms FROM bindings WHERE device = ? ORDER BY from_ms", device));
}

bool SqlAssets::bind(const registry::Identity& device, std::string_view unit, std::optional<Time> from,
                     std::optional<Time> to, const registry::Stamp& stamp) {
    if (const std::optional<registry::Asset> asset = find(registry::AssetLayer::units, unit);
        !asset || asset->retired) {
        refuse("{} is not a registered unit in service", unit);
    }
    if (device.key == unit) {
        return false;
    }
    if (find(registry::AssetLayer::units, device.key)) {
        refuse("{} is itself a registered unit, so it cannot be a device of {}", device.key, unit);
    }
    const Time start = from.value_or(bindings_of(device.key).empty() ? earliest_time : stamp.time);
    return reassign({device.key, std::string(unit), {start, to.value_or(latest_time)}}, stamp);
}

bool SqlAssets::unbind(const registry::Identity& device, Period period, const registry::Stamp& stamp) {
    return reassign({device.key, device.key, period}, stamp);
}

bool SqlAssets::reassign(const registry::Binding& wanted, const registry::Stamp& stamp) {
    const auto& [device, unit, period] = wanted;
    if (period.from > period.to) {
        refuse("the period ends at {}, before it starts at {}", to_rfc3339(period.to),
               to_rfc3339(period.from));
    }
    const std::vector<registry::Binding> before = bindings_of(device);
    std::vector<registry::Binding> losing = holders(device, before, period);
    std::erase_if(losing, [&](const registry::Binding& piece) { return piece.unit == wanted.unit; });
    if (losing.empty()) {
        return false;
    }

    std::vector<registry::Binding> after = holders(device, before, {earliest_time, period.from - instant});
    after.push_back(wanted);
    std::ranges::copy(holders(device, before, {period.to + instant, latest_time}), std::back_inserter(after));
    database_.run("DELETE FROM bindings WHERE device = ?", device);
    for (auto piece = after.begin(); piece != after.end();) {
        const auto end = std::find_if(
            piece, after.end(), [&](const registry::Binding& next) { return next.unit != piece->unit; });
        if (piece->unit != device) {
            database_.run("INSERT INTO bindings VALUES (?, ?, ?, ?)", device, piece->period.from,
                          std::prev(end)->period.to, piece->unit);
        }
        piece = end;
    }

    const bool was_heard = database_.integer("SELECT id FROM units WHERE code = ?", device) != 0;
    for (const registry::Binding& piece : losing) {
        if (piece.unit != device) {
            log_change(registry::AssetLayer::units, piece.unit,
                       {stamp, "unbound", "device", describe(device, piece.period), {}});
        }
        if (!was_heard) {
            continue;
        }
        TrackWriter& tracks = tracks_();
        const fleet::UnitId holder = tracks.find_or_add_unit(piece.unit);
        const fleet::UnitId taker = tracks.find_or_add_unit(unit);
        tracks.move_fixes(tracks.find_or_add_unit(device), holder, taker, piece.period);
        if (piece.unit == device) {
            database_.run(
                "UPDATE statuses SET device = unit, unit = ?, changed = 1, moved = 1 WHERE unit = ? AND "
                "time_ms BETWEEN ? AND ?",
                taker, holder, piece.period.from, piece.period.to);
            database_.run(
                "UPDATE events SET code = ?1 WHERE code = ?2 AND time_ms BETWEEN ?3 AND ?4 AND NOT EXISTS "
                "(SELECT 1 FROM events AS twin WHERE twin.code = ?1 AND twin.time_ms = events.time_ms AND "
                "twin.kind = events.kind AND twin.subject = events.subject)",
                unit, device, piece.period.from, piece.period.to);
        }
    }
    if (unit != device) {
        log_change(registry::AssetLayer::units, unit,
                   {stamp, "bound", "device", {}, describe(device, period)});
    }
    note_change(registry::AssetLayer::units);
    return true;
}

}  // namespace didban::store
