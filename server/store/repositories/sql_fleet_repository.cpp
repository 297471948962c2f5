#include "store/repositories/sql_fleet_repository.hpp"

#include "store/repositories/rows.hpp"

namespace didban::store {

std::vector<fleet::UnitRecord> SqlFleetRepository::units() {
    return read_units(database_);
}

void SqlFleetRepository::note_spelling(std::string_view key, std::string_view spelling) {
    database_.run(
        "INSERT INTO spellings SELECT ?1, ?2 WHERE (SELECT count(*) FROM spellings WHERE device = ?1) < 8 ON "
        "CONFLICT DO NOTHING",
        key, spelling);
}

std::vector<std::string> SqlFleetRepository::spellings(std::string_view key) {
    return read_spellings(database_, key);
}

void SqlFleetRepository::set_condition(fleet::UnitId unit, std::string_view name, bool holds) {
    tracks_.tell_peers(TrackWriter::Note::record, unit);
    database_.run(holds ? "INSERT INTO conditions VALUES (?, ?) ON CONFLICT DO NOTHING"
                        : "DELETE FROM conditions WHERE unit = ? AND name = ?",
                  unit, name);
}

void SqlFleetRepository::add_event(const fleet::Event& event) {
    const auto& place = event.position;
    database_.run(
        "INSERT INTO events (time_ms, kind, code, subject, alert, message_fa, message_en, lat_e7, lon_e7, "
        "late) "
        "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
        event.time, event.kind, event.code, event.subject, event.alert, event.message.fa, event.message.en,
        place ? std::optional(place->lat.e7) : std::nullopt,
        place ? std::optional(place->lon.e7) : std::nullopt, event.late);
}

std::vector<fleet::Event> SqlFleetRepository::events(std::string_view code, Period period) {
    return all_rows(
        database_.query(
            fmt::format("{} WHERE code = ? AND time_ms BETWEEN ? AND ? ORDER BY time_ms, id", select_events),
            code, period.from, period.to),
        read_event);
}

void SqlFleetRepository::update_event(const fleet::Event& event) {
    const Position place = event.position.value();
    database_.run(
        "UPDATE events SET time_ms = ?, lat_e7 = ?, lon_e7 = ?, late = ?, withdrawn = ? WHERE id = ?",
        event.time, place.lat.e7, place.lon.e7, event.late, event.withdrawn, event.id);
    count_change(database_, "event_revisions");
}

std::vector<fleet::Disturbance> SqlFleetRepository::disturbances() {
    known_disturbances_ = all_rows(
        database_.query(
            "SELECT kind, unit, start_ms, last_ms, lat_e7, lon_e7, radius_m, origin_lat_e7, origin_lon_e7, "
            "origin_fixes, impossible, lasted FROM disturbances ORDER BY start_ms, kind, unit"),
        [](const Query& row) {
            return fleet::Disturbance{static_cast<fleet::DisturbanceKind>(row.integer(0)),
                                      static_cast<fleet::UnitId>(row.integer(1)),
                                      {row.time(2), row.time(3)},
                                      read_position(row, 4),
                                      row.real(6),
                                      {read_position(row, 7), static_cast<int>(row.integer(9)),
                                       row.integer(10) != 0, row.integer(11) != 0}};
        });
    return known_disturbances_;
}

// Only the difference is written, so that the rows which another node writes at the same time stay.
void SqlFleetRepository::replace_disturbances(const std::vector<fleet::Disturbance>& all) {
    tracks_.tell_peers(TrackWriter::Note::disturbances, 0);
    const auto key_of = [](const fleet::Disturbance& one) {
        return std::tuple(static_cast<int>(one.kind), one.unit, one.period.from, one.position.lat.e7,
                          one.position.lon.e7);
    };
    const std::vector<fleet::Disturbance> before = std::exchange(known_disturbances_, all);
    std::set<decltype(key_of({}))> changed;
    for (const auto& [some, others] : {std::tie(before, all), std::tie(all, before)}) {
        for (const fleet::Disturbance& one : some) {
            if (std::ranges::find(others, one) == others.end()) {
                changed.insert(key_of(one));
            }
        }
    }
    for (const auto& [kind, unit, from, lat, lon] : changed) {
        database_.run(
            "DELETE FROM disturbances WHERE kind = ? AND unit = ? AND start_ms = ? AND lat_e7 = ? AND lon_e7 "
            "= ?",
            kind, unit, from, lat, lon);
    }
    for (const fleet::Disturbance& one : all) {
        if (!changed.contains(key_of(one))) {
            continue;
        }
        const auto& [kind, unit, period, position, radius_m, evidence] = one;
        database_.run("INSERT INTO disturbances VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                      static_cast<int>(kind), unit, period.from, period.to, position.lat.e7, position.lon.e7,
                      std::lround(radius_m), evidence.origin.lat.e7, evidence.origin.lon.e7,
                      evidence.origin_fixes, evidence.is_impossible, evidence.has_lasted);
    }
}

std::vector<fleet::AlarmEpisode> SqlFleetRepository::alarm_episodes(std::string_view device,
                                                                    std::string_view name) {
    Query rows = database_.query(
        "SELECT device, name, first_ms, last_ms, received_ms, code, event_ms, "
        "EXISTS (SELECT 1 FROM events WHERE time_ms = event_ms AND events.code = alarm_episodes.code "
        "AND kind = 'alarm' AND subject = name AND alert AND acknowledged_ms IS NULL), id "
        "FROM alarm_episodes WHERE device = ? AND name = ? ORDER BY id DESC",
        device, name);
    return all_rows(std::move(rows), [](const Query& row) {
        return fleet::AlarmEpisode{row.text(0), row.text(1), {row.time(2), row.time(3)}, row.time(4),
                                   row.text(5), row.time(6), row.integer(7) != 0,        row.integer(8)};
    });
}

void SqlFleetRepository::save_alarm_episode(const fleet::AlarmEpisode& episode) {
    constexpr int episodes_kept = 100;
    if (episode.id != 0) {
        database_.run("UPDATE alarm_episodes SET first_ms = ?, last_ms = ?, received_ms = ? WHERE id = ?",
                      episode.reported.from, episode.reported.to, episode.received, episode.id);
        return;
    }
    database_.run(
        "INSERT INTO alarm_episodes (device, name, first_ms, last_ms, received_ms, code, event_ms) "
        "VALUES (?, ?, ?, ?, ?, ?, ?)",
        episode.device, episode.name, episode.reported.from, episode.reported.to, episode.received,
        episode.code, episode.event_time);
    database_.run(
        "DELETE FROM alarm_episodes WHERE device = ?1 AND id <= "
        "(SELECT id FROM alarm_episodes WHERE device = ?1 ORDER BY id DESC LIMIT 1 OFFSET ?2)",
        episode.device, episodes_kept);
}

std::optional<fleet::Vessel> SqlFleetRepository::vessel(std::string_view mmsi) {
    Query row = database_.query(std::string(select_vessels) + " WHERE mmsi = ?", mmsi);
    return row.next() ? std::optional(read_vessel(row)) : std::nullopt;
}

void SqlFleetRepository::forget_vessels(std::size_t keep) {
    database_.run(
        "DELETE FROM vessels WHERE beacon IS NULL AND heard_ms < (SELECT heard_ms FROM vessels ORDER BY "
        "heard_ms DESC LIMIT 1 OFFSET ?)",
        keep);
}

void SqlFleetRepository::save_vessel(const fleet::Vessel& vessel) {
    const decode::VesselReport& details = vessel.details;
    database_.run(
        "INSERT INTO vessels VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT (mmsi) DO UPDATE SET (name, "
        "call_sign, ship_type, navigation_status, beacon, heard_ms, fix) = (?2, ?3, ?4, ?5, ?6, ?7, ?8)",
        vessel.mmsi, details.name, details.call_sign, details.ship_type, details.navigation_status,
        vessel.beacon, vessel.heard, Blob{pack(vessel.fix)});
}

}  // namespace didban::store
