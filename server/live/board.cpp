#include "live/board.hpp"

#include <algorithm>

#include "core/json_writer.hpp"

namespace didban {
namespace {

constexpr std::chrono::milliseconds shortest_rest{3};
constexpr std::size_t remembered_events = 2000;
constexpr std::size_t snapshot_events = 200;
constexpr std::size_t snapshot_alerts = 1000;

std::string encode_move(const UnitView& view) {
    const Fix& fix = *view.sighting.marker;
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
    if (view.sighting.heard) {
        json.member("heard", *view.sighting.heard);
    }
    json.end_object();
    return text;
}

bool differs_beyond_position(const UnitView& before, const UnitView& after) {
    const auto shape = [](const Sighting& sighting) {
        return std::tuple(sighting.doubt, sighting.marker.has_value(),
                          sighting.marker && sighting.marker->quality == Quality::manual);
    };
    return shape(before.sighting) != shape(after.sighting) || before.status != after.status ||
           (before.details != after.details && *before.details != *after.details);
}

}  // namespace

Board::Board(Store store, Standards standards, Rules rules, std::function<Time()> clock)
    : store_(std::move(store)),
      standards_(std::move(standards)),
      rules_(std::move(rules)),
      clock_(std::move(clock)) {}

void Board::announce(const std::vector<UnitChange>& changes, std::int64_t units_version, bool is_afresh) {
    const std::scoped_lock lock(notes_lock_);
    must_reload_ |= is_afresh;
    if (std::exchange(notes_version_, units_version) != units_version) {
        notes_.clear();
        noted_.clear();
    }
    for (const auto& [unit, sighting, status_changed] : changes) {
        notes_.resize(std::max<std::size_t>(notes_.size(), unit + 1));
        Note& note = notes_[unit];
        if (!note.sighting) {
            noted_.push_back(unit);
        }
        note = {sighting, note.status_changed || status_changed};
    }
}

void Board::announce_acknowledged(const Event& event) {
    const std::scoped_lock lock(lock_);
    refresh();
    if (!event.alert) {
        add_event(event);
    }
}

void Board::set_version(const std::string& layer, std::int64_t version) {
    if (auto& known = layers_[layer]; known.first != version) {
        known = {version, ++step_};
    }
}

void Board::refresh() {
    // The notes are taken first, so that the view of the store that follows is no older than they are.
    std::vector<std::pair<UnitId, Note>> notes;
    std::int64_t notes_version = 0;
    {
        const std::scoped_lock lock(notes_lock_);
        for (const UnitId unit : std::exchange(noted_, {})) {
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
            for (const auto& [layer, version] : store_.archive().versions()) {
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
            read_events();
        });
    } catch (...) {
        // The notes are gone, so only reading everything again makes the board right.
        columns_.reset();
        throw;
    }
}

void Board::reload() {
    columns_ = std::make_shared<ExtraColumns>(find_layer("units").schema, store_.assets(), AssetLayer::units);
    for (UnitView& view : read_unit_views({store_, standards_, rules_, clock_()}, *columns_)) {
        show(std::move(view));
    }
}

void Board::apply(const std::vector<std::pair<UnitId, Note>>& notes) {
    for (const auto& [id, note] : notes) {
        const bool is_new = id >= cards_.size() || !cards_[id];
        UnitView view = is_new ? view_of_newcomer(id, {store_, standards_, rules_, clock_()}, *columns_)
                               : cards_[id]->view;
        view.sighting = *note.sighting;
        if (note.status_changed) {
            view.status = store_.archive().current_status(id);
        }
        show(std::move(view));
    }
}

void Board::show(UnitView view) {
    cards_.resize(std::max<std::size_t>(cards_.size(), view.id + 1));
    std::shared_ptr<const Card>& card = cards_[view.id];
    // With no position there is no move to send.
    const bool is_reshaped = !card || differs_beyond_position(card->view, view) ||
                             (!view.sighting.marker && card->view.sighting != view.sighting);
    if (!is_reshaped && card->view.sighting == view.sighting) {
        return;
    }
    if (card) {
        by_step_.erase(card->changed);
    } else {
        by_code_[view.details->code] = view.id;
    }
    by_step_.emplace_hint(by_step_.end(), ++step_, view.id);
    std::string move = view.sighting.marker ? encode_move(view) : "";
    card = std::make_shared<Card>(
        Card{std::move(view), std::move(move), step_, is_reshaped ? step_ : card->reshaped});
}

void Board::read_events() {
    const std::vector<Event> events =
        store_.archive().latest_events(last_event_.value_or(0), last_event_ ? remembered_events + 1 : 1);
    for (const Event& event : events) {
        add_event(event);
    }
    last_event_ = events.empty() ? last_event_.value_or(0) : events.back().id;
}

// Another node may have taken them.
void Board::read_acknowledgements() {
    std::set<std::int64_t> still_open;
    for (const Event& alert : store_.archive().open_alerts(snapshot_alerts)) {
        still_open.insert(alert.id);
    }
    for (const std::int64_t id : std::exchange(open_alerts_, still_open)) {
        if (const auto event = still_open.contains(id) ? std::nullopt : store_.archive().event(id);
            event && event->acknowledged) {
            add_event(*event);
        }
    }
}

void Board::add_event(const Event& event) {
    if (event.alert && !event.acknowledged) {
        open_alerts_.insert(event.id);
    }
    events_[++step_] = event;
    if (events_.size() > remembered_events) {
        forgotten_ = events_.begin()->first;
        events_.erase(events_.begin());
    }
}

BoardChanges Board::changes_since(std::optional<std::uint64_t> step) {
    const std::scoped_lock lock(lock_);
    // Hundreds of streams ask, and need not each ask the store.
    if (const auto now = std::chrono::steady_clock::now();
        !step || !columns_ || now - refreshed_ > shortest_rest) {
        refresh();
        refreshed_ = now;
    }
    BoardChanges changes{step_, !step || *step < forgotten_ || *step > step_, columns_};
    const std::uint64_t since = changes.is_snapshot ? 0 : *step;
    for (auto entry = by_step_.upper_bound(since); entry != by_step_.end(); ++entry) {
        changes.cards.push_back(cards_[entry->second]);
    }
    if (changes.is_snapshot) {
        changes.events = store_.archive().latest_events(0, snapshot_events);
        const std::int64_t oldest = changes.events.empty() ? 0 : changes.events.front().id;
        std::ranges::copy_if(store_.archive().open_alerts(snapshot_alerts),
                             std::back_inserter(changes.events),
                             [&](const Event& alert) { return alert.id < oldest; });
        std::ranges::sort(changes.events, {}, &Event::id);
        return changes;
    }
    for (auto entry = events_.upper_bound(since); entry != events_.end(); ++entry) {
        changes.events.push_back(entry->second);
    }
    for (const auto& [layer, version] : layers_) {
        if (version.second > since && layer != "units" && layer != "alerts") {
            changes.layers.push_back(layer);
        }
    }
    return changes;
}

Cards Board::cards() {
    const std::scoped_lock lock(lock_);
    refresh();
    Cards cards;
    cards.reserve(by_code_.size());
    for (const auto& [code, id] : by_code_) {
        cards.push_back(cards_[id]);
    }
    return cards;
}

void Board::write_units(const LayerQuery& query, FeatureSink& sink) {
    Cards cards;
    std::shared_ptr<const ExtraColumns> columns;
    {
        const std::scoped_lock lock(lock_);
        refresh();
        columns = columns_;
        for (auto entry = by_code_.lower_bound(query.start.value_or(""));
             entry != by_code_.end() && cards.size() < query.limit.value_or(UINT64_MAX); ++entry) {
            if (is_selected(cards_[entry->second]->view, query)) {
                cards.push_back(cards_[entry->second]);
            }
        }
    }
    const Time now = clock_();
    sink.begin(columns->schema());
    for (const auto& card : cards) {
        add_unit(card->view, now, rules_, sink);
    }
    sink.finish();
}

}  // namespace didban
