#include "app/demo_life.hpp"

#include "core/json_writer.hpp"
#include "mqtt/subscriber.hpp"
#include "simulation/town.hpp"
#include "simulation/trackers.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

constexpr Duration report_interval = 2s;
constexpr Duration made_up_past = 10min;
constexpr const char* made_up = "ساختگی (made up)";

Incident made_up_incident(std::minstd_rand& dice, Time time) {
    constexpr std::array scenarios{"medical-ambulance", "vehicle", "medical-ambulance",
                                   "residential-low",   "bin",     "vehicle-trapped"};
    return {.call = {scenarios.at(dice() % scenarios.size()), any_crossing(dice).position()},
            .priority = 0,
            .note = made_up,
            .called = time};
}

/// Has one incident of its own at a time, and leaves the other units to the user.
class MadeUpDispatcher {
public:
    explicit MadeUpDispatcher(DispatchDesk& desk)
        : desk_(desk), next_(clock_now() + 5s), dice_(epoch_ms(next_) % 1'000'003 + 1) {}

    void take_turn(Time now) {
        if (now < next_) {
            return;
        }
        next_ = now + 20s;
        Incident incident = made_up_incident(dice_, now);
        const std::vector<Choice> choices = desk_.recommended(incident.call);
        desk_.act("demo", [&](Dispatcher& dispatcher, IncidentStore& incidents) {
            std::optional<Incident> own;
            incidents.for_each({}, 0, true,
                               [&](const Incident& open) { own = open.note == made_up ? open : own; });
            if (own && std::ranges::all_of(own->assignments,
                                           [](const Assignment& unit) { return unit.ended().has_value(); })) {
                dispatcher.close(*own, "");
            } else if (!own && !choices.empty()) {
                try {
                    dispatcher.open(incident, {choices, choices}, {.hash = epoch_ms(now)});
                } catch (const Conflict&) {
                    next_ = now;  // The user took one of those units just now.
                }
            }
        });
    }

private:
    DispatchDesk& desk_;
    Time next_;
    std::minstd_rand dice_;
};

void report(Crew& crew, Time time, Subscriber& link) {
    std::vector<std::string> radio;
    const Motion motion = crew.advance(time, radio);
    link.publish("avl/" + crew.code() + "/position",
                 position_payload({crew.code(), time, motion.position, motion.speed_kmh, motion.heading}));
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
    Store store = workspace.open_store();
    std::minstd_rand dice(1403);
    const std::vector<TrackedUnit> units = store.archive().units();
    store.write([&] {
        for (Time time = clock_now() - 90 * 24h; time < clock_now() - 24h; time += 11h) {
            Incident incident = made_up_incident(dice, time);
            incident.priority = find_scenario(incident.call.scenario, workspace.standards).priority;
            incident.closed = time + 40min;
            const bool is_medical = incident.call.scenario.starts_with("medical");
            const UnitRecord* unit = nullptr;
            while (unit == nullptr ||
                   (is_medical ? !unit->code.starts_with("H-") : !unit->roles.starts_with("fire"))) {
                unit = &units[dice() % units.size()].record;
            }
            Assignment sent{.incident = store.incidents().add(incident, {}, time),
                            .unit = unit->id,
                            .code = unit->code,
                            .station = unit->station,
                            .destination = incident.call.position,
                            .was_recommended = true,
                            .dispatched = time + 40s};
            sent.steps[Assignment::on_scene] =
                time + 150s + dice() % 240 * 1s + dice() % (60 + 30 * unit->id) * 1s;
            sent.steps[Assignment::clear] = incident.closed;
            store.incidents().save(sent);
        }
    });
}

void run_town(const Workspace& workspace, DispatchDesk& desk, const BrokerAddress& broker, bool calls,
              const std::stop_token& stop) {
    const std::shared_ptr<const RoadGraph> roads = desk.roads();
    // A second run carries on from where the first left each unit.
    Time time = std::chrono::floor<std::chrono::seconds>(clock_now() - made_up_past);
    std::map<std::string, Position> left_at;
    for (const auto& [record, sighting] : workspace.open_store().archive().units()) {
        if (sighting.marker) {
            left_at[record.code] = sighting.marker->position;
            time = std::max(time, sighting.marker->time);
        }
    }
    std::vector<Crew> crews;
    for (const Crew::Posting& posting : town_postings()) {
        crews.emplace_back(posting, *roads, left_at.try_emplace(posting.code, posting.base).first->second,
                           time);
    }
    Subscriber link(broker, "", {"avl/+/mission"});
    MadeUpDispatcher dispatcher(desk);
    for (std::vector<Message> missions; !stop.stop_requested(); missions.clear()) {
        const bool was_listening = link.subscribed();
        link.receive(missions, 100ms);
        for (const Message& mission : missions) {
            for (Crew& crew : crews) {
                if (mission.topic == "avl/" + crew.code() + "/mission") {
                    crew.take_mission(mission.payload);
                }
            }
        }
        while (was_listening && time + report_interval <= clock_now()) {
            time += report_interval;
            std::ranges::for_each(crews, [&](Crew& crew) { report(crew, time, link); });
        }
        link.acknowledge();
        if (calls) {
            dispatcher.take_turn(clock_now());
        }
    }
}

}  // namespace didban
