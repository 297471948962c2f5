#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "layers/units.hpp"

namespace didban::services {

/// A unit as the board shows it. Never changed once shared, so it can be read with no lock.
struct LiveUnit {
    layers::UnitView view;
    /// Its entry in an update's `moves`.
    std::string move;
    /// The board's step at which it last changed at all, and at which more than its position did.
    std::uint64_t changed = 0;
    std::uint64_t reshaped = 0;
};

using LiveUnits = std::vector<std::shared_ptr<const LiveUnit>>;

struct LiveChanges {
    /// The client knows everything up to here once it has applied these.
    std::uint64_t step = 0;
    bool is_snapshot = false;
    std::shared_ptr<const layers::ExtraColumns> columns;
    LiveUnits live_units;
    std::vector<fleet::Event> events;
    std::vector<std::string> layers;
};

/// The present state of every unit, in memory, with the step at which each last changed. Nothing is kept for
/// a client but its step, so a slow one costs nothing. Safe to share between threads.
class LiveState {
public:
    /// `store` is a connection of the board's own.
    LiveState(store::Store store, Standards standards, fleet::Rules rules, std::function<Time()> clock);

    /// For the pipeline. Only leaves a note, and so never waits for a reader.
    void announce(const std::vector<store::UnitChange>& changes, std::int64_t units_version, bool is_afresh);

    void announce_acknowledged(const fleet::Event& event);

    /// A snapshot if there is no step, or too much has happened since.
    LiveChanges changes_since(std::optional<std::uint64_t> step);

    /// In order of code.
    LiveUnits live_units();

    /// Like the units layer of the store, and as fresh, but from memory.
    void write_units(const layers::LayerQuery& query, FeatureSink& sink);

private:
    struct Note {
        std::optional<fleet::LastPosition> last_position;
        bool status_changed = false;
    };

    void refresh();
    void reload();
    void apply(const std::vector<std::pair<fleet::UnitId, Note>>& notes);
    void read_events();
    void read_acknowledgements();
    void show(layers::UnitView view);
    void add_event(const fleet::Event& event);
    void set_version(const std::string& layer, std::int64_t version);

    std::mutex notes_lock_;
    std::vector<Note> notes_;
    std::vector<fleet::UnitId> noted_;
    std::int64_t notes_version_ = 0;
    bool must_reload_ = false;

    std::mutex lock_;
    store::Store store_;
    Standards standards_;
    fleet::Rules rules_;
    std::function<Time()> clock_;
    std::uint64_t step_ = 0;
    std::shared_ptr<const layers::ExtraColumns> columns_;
    /// By unit id.
    LiveUnits live_units_;
    std::map<std::string, fleet::UnitId> by_code_;
    std::map<std::uint64_t, fleet::UnitId> by_step_;
    std::map<std::uint64_t, fleet::Event> events_;
    std::optional<std::int64_t> last_event_;
    std::set<std::int64_t> open_alerts_;
    std::chrono::steady_clock::time_point refreshed_;
    /// A client from before this step has missed events.
    std::uint64_t forgotten_ = 0;
    /// Each layer's version, and the step at which it got it.
    std::map<std::string, std::pair<std::int64_t, std::uint64_t>> layers_;
};

}  // namespace didban::services
