#include "services/live/stream.hpp"

#include "layers/encoding/geojson.hpp"
#include "layers/sources.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

constexpr Duration ping_interval = std::chrono::seconds(3);
constexpr std::size_t piece_bytes = std::size_t{128} * 1024;

/// Writes one message and sends it in pieces, so that a large message is never all in memory.
class Message {
public:
    Message(std::string_view heading, const std::function<void(std::string_view)>& send)
        : text_(heading), send_(send) {
        json_.begin_object();
    }

    JsonWriter& json() { return json_; }

    void add_encoded(std::string_view value) {
        json_.encoded(value);
        if (text_.size() >= piece_bytes) {
            send_(text_);
            text_.clear();
        }
    }

    /// Writes an array with the feature that `add` gives for each item.
    template <typename Items, typename Add>
    void add_features(std::string_view name, const LayerSchema& schema, const Items& items, Add add) {
        json_.key(name).begin_array();
        layers::FeatureEncoder encoder({.separator = ""});
        if (!items.empty()) {
            encoder.begin(schema);
        }
        for (const auto& item : items) {
            encoder.text.clear();
            add(item, encoder);
            add_encoded(encoder.text);
        }
        json_.end_array();
    }

    void add_texts(std::string_view name, const std::vector<std::string>& texts) {
        json_.key(name).begin_array();
        for (const std::string& text : texts) {
            json_.text(text);
        }
        json_.end_array();
    }

    void finish() {
        json_.end_object();
        text_ += "\n\n";
        send_(text_);
    }

private:
    std::string text_;
    JsonWriter json_{text_};
    const std::function<void(std::string_view)>& send_;
};

void write_changes(const LiveChanges& changes, std::uint64_t since, Time now, const fleet::Rules& rules,
                   Message& message) {
    std::vector<const layers::UnitView*> whole;
    std::vector<std::string> removed;
    const layers::LayerQuery everything;
    if (!changes.is_snapshot) {
        message.json().key("moves").begin_array();
    }
    for (const auto& live_unit : changes.live_units) {
        if (!layers::is_selected(live_unit->view, everything)) {
            removed.push_back(live_unit->view.details->code);
        } else if (changes.is_snapshot || live_unit->reshaped > since) {
            whole.push_back(&live_unit->view);
        } else {
            message.add_encoded(live_unit->move);
        }
    }
    if (changes.is_snapshot) {
        message.json().member("stale_after_s", to_seconds(rules.stale_after));
    } else {
        message.json().end_array();
        message.add_texts("removed", removed);
        message.add_texts("layers", changes.layers);
    }
    message.add_features(
        "units", changes.columns->schema(), whole,
        [&](const layers::UnitView* view, FeatureSink& sink) { layers::add_unit(*view, now, rules, sink); });
    message.add_features("events", layers::find_layer("events").schema, changes.events, layers::add_event);
}

}  // namespace

Stream::Stream(LiveState& live_state, const fleet::Rules& rules, std::string run, std::string_view last_id)
    : live_state_(live_state), rules_(rules), run_(std::move(run)) {
    const std::vector<std::string_view> parts = split(last_id, '-');
    if (parts.size() == 2 && parts[0] == run_) {
        step_ = whole_number(parts[1]);
    }
}

void Stream::select_codes(store::Selection selection, std::vector<std::string> warnings) {
    selection_ = std::move(selection);
    warnings_ = std::move(warnings);
}

void Stream::poll(Time now, const std::string& problem, const std::function<void(std::string_view)>& send) {
    LiveChanges changes = live_state_.changes_since(step_);
    if (!selection_.codes.empty()) {
        std::erase_if(changes.live_units,
                      [&](const auto& unit) { return !selection_.wants(unit->view.details->code); });
        std::erase_if(changes.events,
                      [&](const fleet::Event& event) { return !selection_.wants(event.code); });
    }
    const bool has_news = !last_sent_ || changes.step != step_;
    if (!has_news && problem == problem_ && std::chrono::abs(now - *last_sent_) < ping_interval) {
        return;
    }
    Message message(has_news
                        ? fmt::format("{}id: {}-{}\nevent: {}\ndata: ", last_sent_ ? "" : "retry: 1000\n",
                                      run_, changes.step, changes.is_snapshot ? "snapshot" : "update")
                        : "event: ping\ndata: ",
                    send);
    message.json().member("time", now).member("problem", text_or_null(problem));
    if (changes.is_snapshot) {
        layers::write_warnings(message.json(), warnings_);
    }
    if (has_news) {
        write_changes(changes, step_.value_or(0), now, rules_, message);
    }
    message.finish();
    step_ = changes.step;
    last_sent_ = now;
    problem_ = problem;
}

}  // namespace didban::services
