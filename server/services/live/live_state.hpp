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

/// One unit of the live state. It never changes after it is shared, so it can be read without a lock.
struct LiveUnit {
    layers::UnitView view;
    /// The unit's JSON entry in the `moves` of an update.
    std::string move;
    /// `changed` is the step of the unit's last change. `reshaped` is the step of its last change to more
    /// than its position.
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

/// Keeps the present state of every unit in memory. Each change gets the next number, which is called a step.
/// A client needs only to remember its last step, so a slow client costs no memory. The object is safe to
/// share between threads.
class LiveState {
public:
    /// `store` must be a connection that nothing else uses.
    LiveState(store::Store store, Standards standards, fleet::Rules rules, std::function<Time()> clock);

    /// The pipeline calls this after each commit. It only notes the changes, so it never waits for a reader.
    void announce(const std::vector<store::UnitChange>& changes, std::int64_t units_version,
                  bool must_reload);

    void announce_acknowledged(const fleet::Event& event);

    /// Returns the changes after `step`. Returns a snapshot instead if there is no step, or if too much has
    /// happened since.
    LiveChanges changes_since(std::optional<std::uint64_t> step);

    /// Returns every unit, in order of code.
    LiveUnits live_units();

    /// Writes the units layer from memory. The result is as fresh as the layer in the store.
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
    void read_revisions();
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
    /// The index is the unit's id.
    LiveUnits live_units_;
    std::map<std::string, fleet::UnitId> by_code_;
    std::map<std::uint64_t, fleet::UnitId> by_step_;
    std::map<std::uint64_t, fleet::Event> events_;
    std::optional<std::int64_t> last_event_;
    std::set<std::int64_t> open_alerts_;
    /// The time and the withdrawal of the latest events, as the clients know them.
    std::map<std::int64_t, std::pair<Time, bool>> event_states_;
    std::chrono::steady_clock::time_point refreshed_;
    /// Events up to this step are no longer kept, so a client with an earlier step needs a snapshot.
    std::uint64_t forgotten_ = 0;
    /// Each layer's version, and the step at which it got it.
    std::map<std::string, std::pair<std::int64_t, std::uint64_t>> layers_;
};

}  // namespace didban::services
