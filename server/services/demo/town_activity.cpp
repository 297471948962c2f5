#include "services/demo/town_activity.hpp"

#include "mqtt/subscriber.hpp"
#include "simulation/town.hpp"
#include "simulation/trackers.hpp"
#include "util/json_writer.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

constexpr Duration report_interval = 2s;
constexpr Duration made_up_past = 10min;
constexpr const char* made_up = "ساختگی";

dispatch::Incident made_up_incident(std::minstd_rand& random, Time time) {
    constexpr std::array scenarios{"medical-ambulance", "vehicle", "medical-ambulance",
                                   "residential-low",   "bin",     "vehicle-trapped"};
    return {.call = {scenarios.at(random() % scenarios.size()), simulation::any_crossing(random).position()},
            .priority = 0,
            .note = made_up,
            .called = time};
}

/// Keeps one made-up incident open at a time, and leaves the other units to the user.
class MadeUpDispatcher {
public:
    explicit MadeUpDispatcher(DispatchService& service)
        : service_(service), next_(clock_now() + 5s), random_(epoch_ms(next_) % 1'000'003 + 1) {}

    void take_turn(Time now) {
        if (now < next_) {
            return;
        }
        next_ = now + 20s;
        dispatch::Incident incident = made_up_incident(random_, now);
        const std::vector<dispatch::Choice> choices = service_.recommended(incident.call);
        service_.act("demo", [&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& incidents) {
            std::optional<dispatch::Incident> own;
            incidents.for_each({}, 0, true, [&](const dispatch::Incident& open) {
                if (open.note.starts_with(made_up)) {
                    own = open;
                }
            });
            if (own && std::ranges::all_of(own->assignments, [](const dispatch::Assignment& unit) {
                    return unit.ended().has_value();
                })) {
                dispatcher.close(*own, "", "resolved");
            } else if (!own && !choices.empty()) {
                try {
                    dispatcher.open(incident, {choices, choices}, {.hash = epoch_ms(now)});
                } catch (const Conflict&) {
                    // The user has just sent one of those units elsewhere, so try again at once.
                    next_ = now;
                }
            }
        });
    }

private:
    DispatchService& service_;
    Time next_;
    std::minstd_rand random_;
};

void report(simulation::Crew& crew, Time time, mqtt::Subscriber& link) {
    std::vector<std::string> radio;
    const simulation::Motion motion = crew.advance(time, radio);
    link.publish(
        "avl/" + crew.code() + "/position",
        simulation::position_payload({crew.code(), time, motion.position, motion.speed_kmh, motion.heading}));
    for (const std::string& said : radio) {
        std::string payload;
        JsonWriter json(payload);
        json.begin_object().member("radio", said).member("time", time);
        if (crew.is_ambulance()) {
            json.key("crew")
                .begin_array()
                .text("I99" + crew.code().substr(3))
                .text("B99" + crew.code().substr(3))
                .end_array();
        }
        json.end_object();
        link.publish("avl/" + crew.code() + "/status", payload);
    }
}

}  // namespace

void make_up_history(const Workspace& workspace) {
    store::Store store = workspace.open_store();
    std::minstd_rand random(1403);
    const std::vector<store::TrackedUnit> units = store.history().units();
    store.write([&] {
        for (Time time = clock_now() - 90 * 24h; time < clock_now() - 24h; time += 11h) {
            dispatch::Incident incident = made_up_incident(random, time);
            incident.priority = dispatch::find_scenario(incident.call.scenario, workspace.standards).priority;
            incident.closed = time + 40min;
            const bool is_medical = incident.call.scenario.starts_with("medical");
            const fleet::UnitRecord* unit = nullptr;
            while (unit == nullptr ||
                   (is_medical ? !unit->code.starts_with("H-") : !unit->roles.starts_with("fire"))) {
                unit = &units[random() % units.size()].record;
            }
            dispatch::Assignment sent{.incident = store.incidents().add(incident, {}, time),
                                      .unit = unit->id,
                                      .code = unit->code,
                                      .station = unit->station,
                                      .destination = incident.call.position,
                                      .was_recommended = true,
                                      .dispatched = time + 40s};
            sent.steps[dispatch::Assignment::en_route] = sent.dispatched + 40s + random() % 40 * 1s;
            sent.steps[dispatch::Assignment::on_scene] =
                time + 150s + random() % 240 * 1s + random() % (60 + 30 * unit->id) * 1s;
            sent.steps[dispatch::Assignment::clear] = incident.closed;
            store.incidents().save(sent);
        }
    });
}

void run_town(const Workspace& workspace, DispatchService& service, const mqtt::BrokerAddress& broker,
              bool calls, const std::stop_token& stop) {
    const std::shared_ptr<const routing::RoadGraph> roads = service.roads();
    // A second run carries on from where the first left each unit.
    Time time = std::chrono::floor<std::chrono::seconds>(clock_now() - made_up_past);
    std::map<std::string, Position> left_at;
    for (const auto& [record, last_position] : workspace.open_store().history().units()) {
        if (last_position.marker) {
            left_at[record.code] = last_position.marker->position;
            time = std::max(time, last_position.marker->time);
        }
    }
    std::vector<simulation::Crew> crews;
    for (const simulation::Crew::Posting& posting : simulation::town_postings()) {
        crews.emplace_back(posting, *roads, left_at.try_emplace(posting.code, posting.base).first->second,
                           time);
    }
    mqtt::Subscriber link(broker, "", {"avl/+/mission"});
    MadeUpDispatcher dispatcher(service);
    for (std::vector<mqtt::Message> missions; !stop.stop_requested(); missions.clear()) {
        const bool was_listening = link.subscribed();
        link.receive(missions, 100ms);
        for (const mqtt::Message& mission : missions) {
            for (simulation::Crew& crew : crews) {
                if (mission.topic == "avl/" + crew.code() + "/mission") {
                    crew.take_mission(mission.payload);
                }
            }
        }
        while (was_listening && time + report_interval <= clock_now()) {
            time += report_interval;
            std::ranges::for_each(crews, [&](simulation::Crew& crew) { report(crew, time, link); });
        }
        link.acknowledge();
        if (calls) {
            dispatcher.take_turn(clock_now());
        }
    }
}

}  // namespace didban::services
