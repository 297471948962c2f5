#include "services/crew/crew_actions.hpp"

#include "codes/persian.hpp"
#include "codes/terms.hpp"
#include "fleet/events/alarms.hpp"
#include "fleet/events/event_detector.hpp"
#include "fleet/status/repeats.hpp"
#include "fleet/status/status_log.hpp"
#include "services/crew/enrolment.hpp"
#include "services/ingest/shared_crew.hpp"

namespace didban::services {
namespace {

/// Returns words for a signal of the table of transitions. They must not give a private code away.
Bilingual describe_signal(const std::string& signal) {
    if (signal == "heading") {
        return term("status", "en_route");
    }
    if (signal == "arrived") {
        return {"رسیدیم", "Arrived"};
    }
    if (signal == "handed_over") {
        return term("status", "at_hospital");
    }
    if (signal == "finished" || signal == "no_patient") {
        return {"پایان مأموریت", "Mission finished"};
    }
    return term("status", signal);
}

}  // namespace

CrewActions::CrewActions(IngestTransaction& transaction, const access::CrewDevice& device,
                         const fleet::Unit& unit, const Standards& standards, Time since, Time now)
    : transaction_(transaction),
      device_(device),
      unit_(unit),
      standards_(standards),
      since_(since),
      now_(now) {}

bool CrewActions::take(const CrewAction& action, const fleet::StatusMessage& message) {
    // The last action may have ended a mission.
    assignments_ = transaction_.store().incidents().assignments_of(unit_.id, since_);
    const dispatch::Assignment* shown = find(action.mission);
    Time time = std::max(action.time, previous_ + Duration(1));
    if (shown != nullptr) {
        // The page's clock is right only to within the network's delay, but it cannot answer before it is
        // asked.
        time = std::max(time, shown->dispatched + Duration(1));
    }
    previous_ = time;
    if (action.answer) {
        answer(shown, *action.answer, time);
        return true;
    }
    if (action.is_sos) {
        raise_sos(time);
        return true;
    }
    // A breakdown, an alert or a change of crew is true whichever mission the unit is on.
    const std::string signal = fleet::signal_of(message.said, "", standards_);
    const dispatch::Assignment* actual = mission_at(time);
    if (actual != nullptr && actual != shown && !signal.empty() && signal != "out_of_service") {
        report_not_applied(signal, *actual, time);
        return false;
    }
    if (message.said == "10-4") {
        answer(shown, dispatch::Answer::acknowledged, time);
    }
    log(message, time);
    return true;
}

const dispatch::Assignment* CrewActions::find(std::int64_t id) const {
    const auto found = std::ranges::find(assignments_, id, &dispatch::Assignment::id);
    return found == assignments_.end() ? nullptr : &*found;
}

const dispatch::Assignment* CrewActions::mission_at(Time time) const {
    const auto found = std::ranges::find_if(assignments_, [&](const dispatch::Assignment& assignment) {
        return assignment.dispatched <= time && time < assignment.ended().value_or(latest_time);
    });
    return found == assignments_.end() ? nullptr : &*found;
}

void CrewActions::answer(const dispatch::Assignment* shown, dispatch::Answer answer, Time time) {
    if (shown == nullptr) {
        return;
    }
    // An answer goes to the unit's latest part in the incident, and the unit may have been sent there again.
    const bool is_sent_again = std::ranges::any_of(assignments_, [&](const dispatch::Assignment& other) {
        return other.incident == shown->incident && other.dispatched > shown->dispatched;
    });
    if (!is_sent_again) {
        transaction_.missions().answer(unit_.id, shown->incident, answer, time);
    }
}

void CrewActions::raise_sos(Time time) {
    const decode::Report report{
        .alarm = std::make_shared<const decode::AlarmReport>(decode::AlarmReport{{"sos"}, time})};
    fleet::raise_alarms(report, {.key = tracker_name_of(device_)}, unit_, nullptr, {now_},
                        transaction_.store().fleet_repository());
}

void CrewActions::log(const fleet::StatusMessage& message, Time time) {
    const fleet::StatusOrigin origin{
        .device = fleet::crew_page_device, .sent = time, .corrected = time, .arrival = {now_}};
    fleet::StatusLog status_log(unit_, transaction_.store().fleet_repository(), standards_);
    if (const std::optional<Time> changed_from = status_log.take(message, origin)) {
        transaction_.missions().status_changed(unit_, *changed_from, now_);
        warn_of_shared_crew(transaction_.store(), unit_, *changed_from);
    }
}

void CrewActions::report_not_applied(const std::string& signal, const dispatch::Assignment& actual,
                                     Time time) {
    const Bilingual words = describe_signal(signal);
    const std::string incident = std::to_string(actual.incident);
    const Bilingual what{
        fmt::format("«{}» اعلام کرد، اما مأموریت حادثهٔ {} هنوز به دستگاهش نرسیده بود؛ این وضعیت ثبت نشد",
                    words.fa, persian_digits(incident)),
        fmt::format(
            "reported \"{}\" before its device had the mission to incident {}; the status was not applied",
            words.en, incident)};
    fleet::Event event = fleet::unit_event(unit_, time, "status_not_applied", what, std::nullopt);
    event.subject = incident;
    // A crew that is still busy with something else will not go where the dispatcher thinks that it is going.
    const bool is_free = signal == "finished" || signal == "available" || signal == "at_base";
    event.alert = !is_free && !actual.ended();
    transaction_.store().fleet_repository().add_event(event);
}

}  // namespace didban::services
