#pragma once

#include "fleet/ledger.hpp"
#include "store/track_writer.hpp"

namespace didban {

class SqlLedger final : public Ledger {
public:
    SqlLedger(Database& database, Duration track_gap) : database_(database), tracks_(database, track_gap) {}

    TrackWriter& tracks() { return tracks_; }

    std::vector<UnitRecord> units() override;
    UnitId add_unit(std::string_view code) override { return tracks_.add_unit(code); }
    void note_spelling(std::string_view key, std::string_view spelling) override;
    std::vector<std::string> spellings(std::string_view key) override;
    const Sighting& sighting(UnitId unit) override { return tracks_.sighting(unit); }
    void record(const Entry& entry, Time received) override { tracks_.record(entry, received); }
    std::vector<Fix> fixes(UnitId unit, Period period) override { return tracks_.fixes(unit, period); }
    void rewind_marker(UnitId unit) override { tracks_.rewind_marker(unit); }
    std::vector<StatusEntry> statuses(UnitId unit, Time from) override;
    void save_status(UnitId unit, const StatusEntry& entry) override;
    void set_condition(UnitId unit, std::string_view name, bool holds) override;
    void add_event(const Event& event) override;
    std::vector<Disturbance> disturbances() override;
    void replace_disturbances(const std::vector<Disturbance>& all) override;
    std::optional<Vessel> vessel(std::string_view mmsi) override;
    void forget_vessels(std::size_t keep) override;
    void save_vessel(const Vessel& vessel) override;

private:
    Database& database_;
    TrackWriter tracks_;
};

}  // namespace didban
