#pragma once

#include "centre.hpp"
#include "dispatch/incidents/dispatcher.hpp"
#include "dispatch/recommendation/advice.hpp"
#include "layers/units.hpp"
#include "services/fleet/status_entry.hpp"

namespace didban::test {

/// A centre with two ambulances, a fire engine and a dispatcher. Every incident is at `p`.
class DispatchCentre : public Centre {
protected:
    using Words = std::vector<std::string>;

    const std::string ambulance = "M-6073";
    const std::string second_ambulance = "M-6083";
    const std::string engine = "کش-001*218001";
    const Position base = travel(p, 0, 2000);
    /// The unit that the helpers speak of, unless they are given another.
    std::string unit = ambulance;

    void SetUp() override {
        add({AssetLayer::stations, "M-607", base});
        for (const std::string& code : {ambulance, second_ambulance, engine}) {
            add({AssetLayer::units, code});
        }
    }

    static std::string timed(const std::string& word, Time time) {
        return fmt::format(R"({{"radio":"{}","time":"{}"}})", word, to_rfc3339(time));
    }

    /// Delivers a status with this time now.
    void say_at(const std::string& word, Time time) { send("avl/" + unit + "/status", timed(word, time)); }

    /// Says each word 20 seconds after the last, with no time. Returns the status after each.
    Words say(const Words& words) {
        Words statuses;
        for (const std::string& word : words) {
            now += 20s;
            send("avl/" + unit + "/status", word);
            statuses.push_back(status());
        }
        return statuses;
    }

    /// A dispatcher enters the word 20 seconds from now.
    EnteredStatus enter(const std::string& word) {
        now += 20s;
        return enter_status(pipeline(), unit, word, now);
    }

    /// Returns the status, followed by a question mark if it is inferred.
    std::string status() {
        Row row = rows(find_layer("units"), {{"code", unit}}).at(0);
        return row["status"] + (row["status_inferred"] == "true" ? "?" : "");
    }

    void act(const std::function<void(dispatch::Dispatcher&, dispatch::IncidentStore&)>& work) {
        pipeline().commit(now, [&](IngestTransaction& transaction) {
            Store& store = transaction.store();
            dispatch::Dispatcher dispatcher(transaction.fleet(), transaction.missions(),
                                            store.fleet_repository(), store.incidents(), standards,
                                            {now, "test"});
            work(dispatcher, store.incidents());
        });
    }

    /// Opens an incident 20 seconds from now, and sends the unit to it.
    void send_unit() {
        now += 20s;
        act([&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore&) {
            incident_id = dispatcher
                              .open({.call = {"medical-ambulance", p}, .called = now}, {{{unit}}},
                                    {.hash = epoch_ms(now)})
                              .first;
        });
    }

    void close_incident() {
        now += 20s;
        act([&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& incidents) {
            dispatcher.close(incidents.find(incident_id).value(), "");
        });
    }

    dispatch::Incident incident() { return open_store().incidents().find(incident_id).value(); }
    bool is_on_mission() { return !incident().assignments.at(0).ended(); }

    /// Returns what the units did in the last incident, such as "on_scene gps".
    Words steps() {
        Words lines;
        for (const dispatch::TimelineEntry& entry : dispatch::timeline(incident(), {})) {
            lines.push_back(entry.kind + " " + entry.source);
        }
        return lines;
    }

    /// Returns the named field of each alert.
    Words alerts(const std::string& field = "kind") {
        Words found;
        for (Row& row : rows(find_layer("events"))) {
            if (row["alert"] == "true") {
                found.push_back(row[field]);
            }
        }
        return found;
    }

    /// Returns the recommended ambulance, and then its runners-up.
    std::vector<dispatch::Offer> offers(std::int64_t for_incident = 0) {
        Store store = open_store();
        const LayerContext context{store, standards, rules, now};
        const std::vector<UnitView> views = read_unit_views(context);
        std::vector<dispatch::Offer> all;
        for (const dispatch::Pick& pick : dispatch::advise(advice_context(context), unit_states(views),
                                                           {"medical-ambulance", p}, for_incident)
                                              .picks) {
            all.push_back(static_cast<const dispatch::Offer&>(pick));
            all.insert(all.end(), pick.runners_up.begin(), pick.runners_up.end());
        }
        return all;
    }

    Words offered(std::int64_t for_incident = 0) {
        Words codes;
        for (const dispatch::Offer& offer : offers(for_incident)) {
            codes.push_back(offer.code);
        }
        return codes;
    }

    Standards standards;
    std::int64_t incident_id = 0;
};

}  // namespace didban::test
