#pragma once

#include "fleet/fleet_repository.hpp"
#include "store/repositories/status_repository.hpp"
#include "store/tracks/track_writer.hpp"

namespace didban::store {

class SqlFleetRepository final : public fleet::FleetRepository {
public:
    SqlFleetRepository(Database& database, Duration track_gap)
        : database_(database), tracks_(database, track_gap) {}

    TrackWriter& tracks() { return tracks_; }

    std::vector<fleet::UnitRecord> units() override;
    fleet::UnitId add_unit(std::string_view code) override { return tracks_.add_unit(code); }
    void note_spelling(std::string_view key, std::string_view spelling) override;
    std::vector<std::string> spellings(std::string_view key) override;
    const fleet::LastPosition& last_position(fleet::UnitId unit) override {
        return tracks_.last_position(unit);
    }
    void prefetch(fleet::UnitId unit) override { tracks_.prefetch(unit); }
    void record(const fleet::JournalEntry& entry, Time received) override { tracks_.record(entry, received); }
    std::vector<fleet::Fix> fixes(fleet::UnitId unit, Period period) override {
        return tracks_.fixes(unit, period, IfIncomplete::review_later);
    }
    std::vector<fleet::Fix> context_fixes(fleet::UnitId unit, Period period) override {
        return tracks_.fixes(unit, period, IfIncomplete::accept);
    }
    std::optional<Time> next_fix_time(fleet::UnitId unit, Time from) override {
        return tracks_.next_fix_time(unit, from);
    }
    void rewind_marker(fleet::UnitId unit) override { tracks_.rewind_marker(unit); }
    fleet::StatusRepository& statuses() override { return statuses_; }
    void set_condition(fleet::UnitId unit, std::string_view name, bool holds) override;
    void add_event(const fleet::Event& event) override;
    std::vector<fleet::Event> events(std::string_view code, Period period) override;
    void update_event(const fleet::Event& event) override;
    std::vector<fleet::Disturbance> disturbances() override;
    void replace_disturbances(const std::vector<fleet::Disturbance>& all) override;
    std::vector<fleet::AlarmEpisode> alarm_episodes(std::string_view device, std::string_view name) override;
    void save_alarm_episode(const fleet::AlarmEpisode& episode) override;
    std::optional<fleet::Vessel> vessel(std::string_view mmsi) override;
    void forget_vessels(std::size_t keep) override;
    void save_vessel(const fleet::Vessel& vessel) override;

private:
    Database& database_;
    TrackWriter tracks_;
    /// The disturbances as this connection last read or wrote them.
    std::vector<fleet::Disturbance> known_disturbances_;
    SqlStatusRepository statuses_{database_,
                                  [this](fleet::UnitId unit) { tracks_.note_status_change(unit); }};
};

}  // namespace didban::store
