#include "simulation/crew.hpp"

#include "decode/json/json.hpp"
#include "decode/position_text.hpp"
#include "geo/geodesy.hpp"
#include "routing/road_search.hpp"
#include "util/hash.hpp"

namespace didban::simulation {
namespace {

constexpr double urgent_kmh = 50;
constexpr double easy_kmh = 32;

}  // namespace

Crew::Crew(Posting posting, const routing::RoadGraph& roads, Position here, Time now)
    : posting_(std::move(posting)),
      roads_(roads),
      random_(stable_hash(posting_.code) % 1'000'003 + 1),
      motion_{here},
      now_(now) {
    tasks_ = {{"10-10", any_crossing(random_).position(), easy_kmh}, {"", posting_.base, easy_kmh}};
}

void Crew::take_mission(std::string_view payload) {
    decode::JsonParser parser;
    const std::string_view state = parser.parse(payload)["state"].text().value_or("");
    const bool is_on = state == "dispatched" || state == "changed";
    const std::optional<Position> goal =
        is_on ? std::optional(decode::parse_json_position(payload)) : std::nullopt;
    if (std::exchange(goal_, goal) == goal || state == "clear") {
        return;
    }
    ahead_.clear();
    wait_s_ = 0;
    if (!goal) {
        tasks_ = {{"10-10", posting_.base, easy_kmh}};
        return;
    }
    has_set_out_ = has_set_out_ && state == "changed";
    tasks_ = {{.wait_s = 6},
              {has_set_out_ ? "" : "10-96", goal, urgent_kmh},
              {.say = "10-97", .wait_s = 45 + static_cast<double>(random_() % 45)}};
    if (posting_.hospital) {
        tasks_.insert(tasks_.end(),
                      {{"10-96", posting_.hospital, urgent_kmh}, {.say = "10-26", .wait_s = 30}});
    }
    tasks_.push_back({"10-24", posting_.base, easy_kmh});
}

void Crew::plan_idling() {
    tasks_ = {{.say = "10-8", .wait_s = 120 + static_cast<double>(random_() % 600)},
              {"10-10", any_crossing(random_).position(), easy_kmh},
              {"", posting_.base, easy_kmh}};
}

void Crew::start(const Task& task) {
    wait_s_ = task.wait_s;
    motion_.speed_kmh = task.kmh;
    has_set_out_ |= task.say == "10-96";
    const std::optional<routing::Snap> from =
        task.drive_to ? roads_.snap(motion_.position, routing::End::start, {.heading = motion_.heading})
                      : std::nullopt;
    if (const std::optional<routing::Snap> to =
            from ? roads_.snap(*task.drive_to, routing::End::goal) : std::nullopt) {
        routing::RoadSearch search(roads_, routing::RoadSearch::towards_origins,
                                   routing::TravelRules().road_kmh);
        search.add_origin(*to);
        const Line line = search.way(*from).value_or(routing::Way()).line;
        ahead_.assign(line.begin(), line.end());
    }
    // If the streets do not reach the goal, the last part is driven in a straight line.
    if (task.drive_to && (ahead_.empty() || rough_distance_m(ahead_.back(), *task.drive_to) > 90)) {
        ahead_.push_back(*task.drive_to);
    }
}

double Crew::work(double seconds) {
    if (ahead_.empty()) {
        const double waited = std::min(seconds, wait_s_);
        wait_s_ -= waited;
        return seconds - waited;
    }
    const double needed = rough_distance_m(motion_.position, ahead_.front()) / motion_.speed_kmh * 3.6;
    if (needed > 0.1) {
        motion_.heading = std::fmod(std::round(bearing(motion_.position, ahead_.front())), 360);
    }
    if (needed > seconds) {
        motion_.position = between(motion_.position, ahead_.front(), seconds / needed);
        return 0;
    }
    motion_.position = ahead_.front();
    ahead_.pop_front();
    return seconds - needed;
}

Motion Crew::advance(Time time, std::vector<std::string>& radio) {
    for (double seconds = to_seconds(time - std::exchange(now_, time)); seconds > 0;
         seconds = work(seconds)) {
        if (ahead_.empty() && wait_s_ <= 0) {
            if (tasks_.empty()) {
                plan_idling();
            }
            if (!tasks_.front().say.empty()) {
                radio.push_back(tasks_.front().say);
            }
            start(tasks_.front());
            tasks_.pop_front();
        }
    }
    return motion_;
}

}  // namespace didban::simulation
