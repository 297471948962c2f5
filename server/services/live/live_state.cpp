#include "services/live/live_state.hpp"

#include <algorithm>

#include "util/json_writer.hpp"

namespace didban::services {
namespace {

constexpr std::chrono::milliseconds least_refresh_interval{3};
constexpr std::size_t remembered_events = 2000;
constexpr std::size_t snapshot_events = 200;
constexpr std::size_t snapshot_alerts = 1000;

std::string encode_move(const layers::UnitView& view) {
    const fleet::Fix& fix = *view.last_position.marker;
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("code").text(view.details->code);
    json.member("lat", fix.position.lat.degrees())
        .member("lon", fix.position.lon.degrees())
        .member("time", fix.time);
    for (const auto& [name, reading] : {std::pair("speed", fix.speed_kmh),
                                        {"heading", fix.heading},
                                        {"altitude", fix.altitude_m},
                                        {"accuracy", fix.accuracy_m}}) {
        if (reading.known()) {
            json.member(name, *reading.value());
        }
    }
    if (view.last_position.heard) {
        json.member("heard", *view.last_position.heard);
    }
    json.end_object();
    return text;
}

bool differs_beyond_position(const layers::UnitView& before, const layers::UnitView& after) {
    const auto shape = [](const fleet::LastPosition& last_position) {
        return std::tuple(last_position.doubt, last_position.telemetry, last_position.marker.has_value(),
                          last_position.marker && last_position.marker->quality == fleet::Quality::manual);
    };
    return shape(before.last_position) != shape(after.last_position) || before.status != after.status ||
           (before.details != after.details && *before.details != *after.details);
}

}  // namespace

LiveState::LiveState(store::Store store, Standards standards, fleet::Rules rules, std::function<Time()> clock)
    : store_(std::move(store)),
      standards_(std::move(standards)),
      rules_(std::move(rules)),
      clock_(std::move(clock)) {}

void LiveState::announce(const std::vector<store::UnitChange>& changes, std::int64_t units_version,
                         bool must_reload) {
    const std::scoped_lock lock(notes_lock_);
    must_reload_ |= must_reload;
    if (std::exchange(notes_version_, units_version) != units_version) {
        notes_.clear();
        noted_.clear();
    }
    for (const auto& [unit, last_position, status_changed] : changes) {
        notes_.resize(std::max<std::size_t>(notes_.size(), unit + 1));
        Note& note = notes_[unit];
        if (!note.last_position) {
            noted_.push_back(unit);
        }
        note = {last_position, note.status_changed || status_changed};
    }
}

void LiveState::announce_acknowledged(const fleet::Event& event) {
    const std::scoped_lock lock(lock_);
    refresh();
    if (!event.alert) {
        add_event(event);
    }
}

void LiveState::set_version(const std::string& layer, std::int64_t version) {
    if (auto& known = layers_[layer]; known.first != version) {
        known = {version, ++step_};
    }
}

void LiveState::refresh() {
    // The notes are taken first, so that the store's data that is read next is at least as new as they are.
    std::vector<std::pair<fleet::UnitId, Note>> notes;
    std::int64_t notes_version = 0;
    {
        const std::scoped_lock lock(notes_lock_);
        for (const fleet::UnitId unit : std::exchange(noted_, {})) {
            notes.emplace_back(unit, std::exchange(notes_[unit], {}));
        }
        notes_version = notes_version_;
        if (std::exchange(must_reload_, false)) {
            columns_.reset();
        }
    }
    try {
        store_.read([&] {
            const std::int64_t loaded = layers_["units"].first;
            const std::int64_t acknowledgements = layers_["alerts"].first;
            const std::int64_t revisions = layers_["event_revisions"].first;
            for (const auto& [layer, version] : store_.history().versions()) {
                set_version(layer, version);
            }
            if (!columns_ || layers_["units"].first != loaded) {
                reload();
            } else if (notes_version == loaded) {
                apply(notes);
            }
            if (!last_event_ || layers_["alerts"].first != acknowledgements) {
                read_acknowledgements();
            }
            if (!last_event_ || layers_["event_revisions"].first != revisions) {
                read_revisions();
            }
            read_events();
        });
    } catch (...) {
        // The notes have been lost, so the next refresh must read everything again.
        columns_.reset();
        throw;
    }
}

void LiveState::reload() {
    columns_ = std::make_shared<layers::ExtraColumns>(layers::find_layer("units").schema, store_.assets(),
                                                      registry::AssetLayer::units);
    for (layers::UnitView& view :
         layers::read_unit_views({store_, standards_, rules_, clock_()}, *columns_)) {
        show(std::move(view));
    }
}

void LiveState::apply(const std::vector<std::pair<fleet::UnitId, Note>>& notes) {
    for (const auto& [id, note] : notes) {
        const bool is_new = id >= live_units_.size() || !live_units_[id];
        layers::UnitView view =
            is_new ? layers::view_of_new_unit(id, {store_, standards_, rules_, clock_()}, *columns_)
                   : live_units_[id]->view;
        view.last_position = *note.last_position;
        if (note.status_changed) {
            view.status = store_.history().current_status(id);
        }
        show(std::move(view));
    }
}

void LiveState::show(layers::UnitView view) {
    live_units_.resize(std::max<std::size_t>(live_units_.size(), view.id + 1));
    std::shared_ptr<const LiveUnit>& live_unit = live_units_[view.id];
    // A unit with no position cannot be sent as a move, so any change sends the whole unit.
    const bool is_reshaped =
        !live_unit || differs_beyond_position(live_unit->view, view) ||
        (!view.last_position.marker && live_unit->view.last_position != view.last_position);
    if (!is_reshaped && live_unit->view.last_position == view.last_position) {
        return;
    }
    if (live_unit) {
        by_step_.erase(live_unit->changed);
    } else {
        by_code_[view.details->code] = view.id;
    }
    by_step_.emplace_hint(by_step_.end(), ++step_, view.id);
    std::string move = view.last_position.marker ? encode_move(view) : "";
    live_unit = std::make_shared<LiveUnit>(
        LiveUnit{std::move(view), std::move(move), step_, is_reshaped ? step_ : live_unit->reshaped});
}

void LiveState::read_events() {
    const std::vector<fleet::Event> events =
        store_.history().latest_events(last_event_.value_or(0), last_event_ ? remembered_events + 1 : 1);
    for (const fleet::Event& event : events) {
        add_event(event);
    }
    last_event_ = events.empty() ? last_event_.value_or(0) : events.back().id;
}

// Alerts are compared with the store, because another node may have acknowledged some.
void LiveState::read_acknowledgements() {
    std::set<std::int64_t> still_open;
    for (const fleet::Event& alert : store_.history().open_alerts(snapshot_alerts)) {
        still_open.insert(alert.id);
    }
    for (const std::int64_t id : std::exchange(open_alerts_, still_open)) {
        if (const auto event = still_open.contains(id) ? std::nullopt : store_.history().event(id);
            event && event->acknowledged) {
            add_event(*event);
        }
    }
}

void LiveState::read_revisions() {
    for (const fleet::Event& event : store_.history().latest_events(0, snapshot_events)) {
        const std::pair state(event.time, event.withdrawn);
        if (event_states_.try_emplace(event.id, state).first->second != state) {
            add_event(event);
        }
    }
}

void LiveState::add_event(const fleet::Event& event) {
    event_states_[event.id] = {event.time, event.withdrawn};
    while (event_states_.size() > remembered_events) {
        event_states_.erase(event_states_.begin());
    }
    if (event.alert && !event.acknowledged) {
        open_alerts_.insert(event.id);
    }
    events_[++step_] = event;
    if (events_.size() > remembered_events) {
        forgotten_ = events_.begin()->first;
        events_.erase(events_.begin());
    }
}

LiveChanges LiveState::changes_since(std::optional<std::uint64_t> step) {
    const std::scoped_lock lock(lock_);
    // Hundreds of streams call this, so they share one recent read of the store.
    if (const auto now = std::chrono::steady_clock::now();
        !step || !columns_ || now - refreshed_ > least_refresh_interval) {
        refresh();
        refreshed_ = now;
    }
    LiveChanges changes{step_, !step || *step < forgotten_ || *step > step_, columns_};
    const std::uint64_t since = changes.is_snapshot ? 0 : *step;
    for (auto entry = by_step_.upper_bound(since); entry != by_step_.end(); ++entry) {
        changes.live_units.push_back(live_units_[entry->second]);
    }
    if (changes.is_snapshot) {
        changes.events = store_.history().latest_events(0, snapshot_events);
        const std::int64_t oldest = changes.events.empty() ? 0 : changes.events.front().id;
        std::ranges::copy_if(store_.history().open_alerts(snapshot_alerts),
                             std::back_inserter(changes.events),
                             [&](const fleet::Event& alert) { return alert.id < oldest; });
        std::erase_if(changes.events, [](const fleet::Event& event) { return event.withdrawn; });
        std::ranges::sort(changes.events, {}, &fleet::Event::id);
        return changes;
    }
    for (auto entry = events_.upper_bound(since); entry != events_.end(); ++entry) {
        changes.events.push_back(entry->second);
    }
    for (const auto& [layer, version] : layers_) {
        if (version.second > since && layer != "units" && layer != "alerts" && layer != "event_revisions") {
            changes.layers.push_back(layer);
        }
    }
    return changes;
}

LiveUnits LiveState::live_units() {
    const std::scoped_lock lock(lock_);
    refresh();
    LiveUnits live_units;
    live_units.reserve(by_code_.size());
    for (const auto& [code, id] : by_code_) {
        live_units.push_back(live_units_[id]);
    }
    return live_units;
}

void LiveState::write_units(const layers::LayerQuery& query, FeatureSink& sink) {
    LiveUnits live_units;
    std::shared_ptr<const layers::ExtraColumns> columns;
    {
        const std::scoped_lock lock(lock_);
        refresh();
        columns = columns_;
        // With a filter, it is not known here how many units it takes to reach the limit.
        const std::uint64_t most = query.filter.parts.empty() ? query.limit.value_or(UINT64_MAX) : UINT64_MAX;
        for (auto entry = by_code_.lower_bound(query.start.value_or(""));
             entry != by_code_.end() && live_units.size() < most; ++entry) {
            if (layers::is_selected(live_units_[entry->second]->view, query)) {
                live_units.push_back(live_units_[entry->second]);
            }
        }
    }
    const Time now = clock_();
    layers::write_filtered(query, sink, [&](FeatureSink& filtered) {
        filtered.begin(columns->schema());
        for (const auto& live_unit : live_units) {
            layers::add_unit(live_unit->view, now, rules_, filtered);
        }
    });
}

}  // namespace didban::services
