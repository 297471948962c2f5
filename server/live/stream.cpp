#include "live/stream.hpp"

#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "layers/geojson.hpp"
#include "layers/sources.hpp"

namespace didban {
namespace {

constexpr Duration ping_interval = std::chrono::seconds(3);
constexpr std::size_t piece_bytes = std::size_t{128} * 1024;

/// Writes one message, and hands it over in pieces so that a large one is never held whole.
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

    /// An array of the features that `add` gives for the items.
    template <typename Items, typename Add>
    void add_features(std::string_view name, const LayerSchema& schema, const Items& items, Add add) {
        json_.key(name).begin_array();
        FeatureEncoder encoder({.separator = ""});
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

void write_changes(const BoardChanges& changes, std::uint64_t since, Time now, const Rules& rules,
                   Message& message) {
    std::vector<const UnitView*> whole;
    std::vector<std::string> removed;
    const LayerQuery everything;
    if (!changes.is_snapshot) {
        message.json().key("moves").begin_array();
    }
    for (const auto& card : changes.cards) {
        if (!is_selected(card->view, everything)) {
            removed.push_back(card->view.details->code);
        } else if (changes.is_snapshot || card->reshaped > since) {
            whole.push_back(&card->view);
        } else {
            message.add_encoded(card->move);
        }
    }
    if (changes.is_snapshot) {
        message.json().member("stale_after_s", to_seconds(rules.stale_after));
    } else {
        message.json().end_array();
        message.add_texts("removed", removed);
        message.add_texts("layers", changes.layers);
    }
    message.add_features("units", changes.columns->schema(), whole,
                         [&](const UnitView* view, FeatureSink& sink) { add_unit(*view, now, rules, sink); });
    message.add_features("events", find_layer("events").schema, changes.events, add_event);
}

}  // namespace

Stream::Stream(Board& board, const Rules& rules, std::string run, std::string_view last_id)
    : board_(board), rules_(rules), run_(std::move(run)) {
    const std::vector<std::string_view> parts = split(last_id, '-');
    if (parts.size() == 2 && parts[0] == run_) {
        step_ = whole_number(parts[1]);
    }
}

void Stream::poll(Time now, const std::string& problem, const std::function<void(std::string_view)>& send) {
    const BoardChanges changes = board_.changes_since(step_);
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
    if (has_news) {
        write_changes(changes, step_.value_or(0), now, rules_, message);
    }
    message.finish();
    step_ = changes.step;
    last_sent_ = now;
    problem_ = problem;
}

}  // namespace didban
