#include "services/crew/crew_queue.hpp"

#include <cmath>

#include "decode/json/json.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

constexpr std::size_t most_queue_items = 200;
constexpr std::size_t most_queue_text_bytes = 100;
/// An older time is more likely a wrong clock than a phone that was away for so long.
constexpr Duration oldest_queue_item = std::chrono::days(30);

std::string queue_text(decode::Json value, std::string_view name) {
    const std::optional<std::string> text = value.label();
    if (!text || trim(*text).empty() || printable(*text, most_queue_text_bytes) != *text) {
        refuse("{} must be one line of 1 to {} bytes", name, most_queue_text_bytes);
    }
    return *text;
}

std::int64_t queue_number(decode::Json value, std::string_view name) {
    const std::int64_t number = whole_number(value.label().value_or("")).value_or(0);
    if (number < 1) {
        refuse("{} must be a whole number from 1 on", name);
    }
    return number;
}

/// Returns nothing for a blank value, and for one that no phone could have measured.
std::optional<double> measure_up_to(decode::Json value, std::string_view name, double most) {
    const std::optional<double> number = value.number(name);
    return number && *number >= 0 && *number <= most ? number : std::nullopt;
}

void read_item(decode::Json json, CrewAction& action) {
    if (!json["mission"].is_blank()) {
        action.mission = queue_number(json["mission"], "mission");
    }
    const std::string_view kind = json["kind"].text().value_or("");
    if (kind == "say") {
        action.said = queue_text(json["say"], "say");
    } else if (kind == "received") {
        action.answer = dispatch::Answer::received;
    } else if (kind == "acknowledged") {
        action.answer = dispatch::Answer::acknowledged;
    } else if (kind == "sos") {
        action.is_sos = true;
    } else if (kind == "crew" && json["crew"].is_array()) {
        std::vector<std::string>& crew = action.crew.emplace();
        json["crew"].for_each(
            [&](std::string_view, decode::Json member) { crew.push_back(queue_text(member, "crew")); });
    } else {
        refuse("an item's kind is say, received, acknowledged, sos, or crew with a list");
    }
}

void read_item(decode::Json json, CrewFix& fix) {
    const std::optional<double> lat = json["lat"].number("lat");
    const std::optional<double> lon = json["lon"].number("lon");
    if (!lat || !lon) {
        refuse("give both lat and lon");
    }
    if (const Position position{Latitude::degrees(*lat), Longitude::degrees(*lon)}; position != Position()) {
        fix.report.position = position;
    }
    fix.report.speed_kmh = measure_up_to(json["speed_kmh"], "speed_kmh", 2000);
    fix.report.heading = measure_up_to(json["heading"], "heading", std::nextafter(360.0, 0.0));
    // A huge error is cut and not dropped, so that the fix is still judged to be coarse.
    if (const std::optional<double> accuracy_m = measure_up_to(json["accuracy_m"], "accuracy_m", HUGE_VAL)) {
        fix.report.accuracy_m = std::min(*accuracy_m, 3000.0);
    }
}

/// The order of a queue is certain even when its times are not, so each item is dated before the next.
template <typename Item>
void settle_times(std::vector<Item>& items, Time now) {
    Time latest = now;
    for (auto place = items.rbegin(); place != items.rend(); ++place) {
        Item& item = *place;
        item.is_time_doubtful = item.is_time_doubtful || item.time < now - oldest_queue_item ||
                                item.time > now + std::chrono::minutes(5);
        item.time = item.is_time_doubtful ? latest : std::min(item.time, latest);
        latest = item.time - Duration(1);
    }
}

template <typename Item>
QueueBatch<Item> read_queue_batch(std::string_view body, Time now) {
    decode::JsonParser parser;
    const decode::Json json = parser.parse(body);
    QueueBatch<Item> batch{queue_text(json["unit"], "unit"), queue_text(json["queue"], "queue")};
    if (json["items"].is_array()) {
        json["items"].for_each([&](std::string_view, decode::Json sent) {
            Item item;
            item.sequence = queue_number(sent["sequence"], "sequence");
            if (batch.items.size() == most_queue_items ||
                (!batch.items.empty() && item.sequence <= batch.items.back().sequence)) {
                refuse("send 1 to {} items, in the order of their sequence numbers", most_queue_items);
            }
            item.time = sent["time"].time().value_or(earliest_time);
            item.is_time_doubtful = sent["time_doubtful"].flag().value_or(false);
            read_item(sent, item);
            batch.items.push_back(std::move(item));
        });
    }
    if (batch.items.empty()) {
        refuse("send 1 to {} items, in the order of their sequence numbers", most_queue_items);
    }
    settle_times(batch.items, now);
    return batch;
}

}  // namespace

QueueBatch<CrewAction> read_crew_actions(std::string_view body, Time now) {
    return read_queue_batch<CrewAction>(body, now);
}

QueueBatch<CrewFix> read_crew_fixes(std::string_view body, Time now) {
    return read_queue_batch<CrewFix>(body, now);
}

}  // namespace didban::services
