#include "simulation/trackers.hpp"

#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::simulation {
namespace {

using namespace std::chrono_literals;

Duration real_time(Duration simulated, double pace) {
    return Duration(std::llround(static_cast<double>(simulated.count()) / pace));
}

std::string position_topic(const std::string& id) {
    return "avl/" + id + "/position";
}

}  // namespace

void check_tracker_id(const std::string& id) {
    if (id.empty() || id.find_first_of("/+#") != std::string::npos) {
        refuse("'{}' cannot name a unit in an MQTT topic: an identifier there has no /, + or #",
               printable(id));
    }
    mqtt::check_topic(position_topic(id));
}

Time earliest_start(Time now, Duration span, double pace) {
    return std::min(now, now + real_time(span, pace) - span);
}

Trackers::Trackers(mqtt::Publisher& publisher, std::function<bool()> should_stop, bool with_receipts)
    : publisher_(publisher), should_stop_(std::move(should_stop)) {
    if (with_receipts) {
        receipts_.emplace(publisher);
    }
}

bool Trackers::wait_for(mqtt::Deadline began, Duration simulated, double pace) {
    const Duration due = real_time(simulated, pace);
    while (!should_stop_()) {
        const Duration left = due - std::chrono::floor<Duration>(std::chrono::steady_clock::now() - began);
        if (left <= 0s) {
            return true;
        }
        if (receipts_) {
            receipts_->resend();
        }
        publisher_.run_for(std::min(left, 100ms));
    }
    return false;
}

std::string position_payload(const decode::Report& report) {
    std::string payload;
    JsonWriter json(payload);
    json.begin_object().member("time", *report.time);
    json.member("lat", report.position->lat.degrees()).member("lon", report.position->lon.degrees());
    for (const auto& [name, measure] : {std::pair{"speed", report.speed_kmh},
                                        {"heading", report.heading},
                                        {"altitude", report.altitude_m},
                                        {"accuracy", report.accuracy_m}}) {
        if (measure) {
            json.member(name, *measure);
        }
    }
    json.end_object();
    return payload;
}

void Trackers::send_fix(const decode::Report& report) {
    if (receipts_) {
        receipts_->send(report.id, *report.time, position_payload(report));
    } else {
        publisher_.publish(position_topic(report.id), position_payload(report));
    }
}

void Trackers::finish() {
    if (receipts_) {
        receipts_->finish();
    }
    publisher_.finish();
}

std::uint64_t Trackers::drive(std::span<const Vehicle> vehicles, const Drive& plan) {
    const mqtt::Deadline began = mqtt::after(0s);
    const auto count = static_cast<std::int64_t>(vehicles.size());
    std::int64_t sent = 0;
    for (; count > 0 && (!plan.fixes_each || sent / count < *plan.fixes_each); ++sent) {
        const std::int64_t index = sent % count;
        const Duration elapsed = plan.interval * (sent / count) + plan.interval * index / count;
        if (!wait_for(began, elapsed, plan.pace)) {
            break;
        }
        const Time time = plan.start + elapsed;
        const Vehicle& vehicle = vehicles[index];
        const Motion motion = vehicle.at(time);
        send_fix({vehicle.code(), time, motion.position, motion.speed_kmh, motion.heading});
    }
    finish();
    return sent;
}

std::uint64_t Trackers::replay(std::vector<decode::Report> reports, double pace, std::optional<Time> now) {
    if (reports.empty()) {
        return 0;
    }
    const mqtt::Deadline began = mqtt::after(0s);
    std::ranges::stable_sort(reports, {}, &decode::Report::time);
    const Time first = *reports.front().time;
    const Time start = now ? earliest_start(*now, *reports.back().time - first, pace) : first;
    std::uint64_t sent = 0;
    for (decode::Report& report : reports) {
        const Duration elapsed = *report.time - first;
        if (!wait_for(began, elapsed, pace)) {
            break;
        }
        report.time = start + elapsed;
        send_fix(report);
        ++sent;
    }
    finish();
    return sent;
}

}  // namespace didban::simulation
