#include "services/crew/crew_service.hpp"

#include "codes/persian.hpp"
#include "services/crew/crew_actions.hpp"
#include "services/crew/crew_view.hpp"
#include "services/crew/enrolment.hpp"
#include "services/dispatch/dispatch_service.hpp"
#include "services/fleet/status_entry.hpp"
#include "services/personnel/crews.hpp"
#include "store/repositories/crew_devices.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

const layers::UnitView& view_of(const std::string& code, const LiveUnits& units) {
    const auto found =
        std::ranges::find_if(units, [&](const auto& unit) { return unit->view.details->code == code; });
    if (found == units.end()) {
        throw NotFound("there is no unit " + printable(code));
    }
    return (*found)->view;
}

fleet::StatusMessage message_of(const CrewAction& action, const layers::LayerContext& context) {
    if (action.crew) {
        return {.crew = check_crew(*action.crew, context.store, context.standards)};
    }
    fleet::StatusMessage message =
        fleet::read_status_message({std::string(trim(normalize(action.said)))}, context.standards);
    if (!message.problems.empty()) {
        refuse("{}", message.problems.front());
    }
    return message;
}

/// Notes the batch as taken, and returns the last sequence number that was taken before it.
template <typename Item>
std::int64_t advance_queue(store::Store& store, const access::CrewDevice& device,
                           const QueueBatch<Item>& batch, Time now) {
    const std::int64_t taken = store.crew_devices().last_taken(device.id, batch.queue);
    store.crew_devices().set_last_taken(device.id, batch.queue, std::max(taken, batch.items.back().sequence),
                                        now);
    return taken;
}

/// Returns false, and stores nothing, if the phone is not bound to its unit at the time of every fix.
bool store_crew_fixes(IngestTransaction& transaction, const access::CrewDevice& device,
                      const QueueBatch<CrewFix>& batch, Time now) {
    const std::string tracker = tracker_name_of(device);
    for (const CrewFix& fix : batch.items) {
        const fleet::Unit* unit = transaction.fleet().find(tracker, fix.time);
        if (unit == nullptr || unit->code != device.unit) {
            return false;
        }
    }
    const std::int64_t taken = advance_queue(transaction.store(), device, batch, now);
    for (const CrewFix& fix : batch.items) {
        if (fix.sequence <= taken) {
            continue;
        }
        decode::Report report = fix.report;
        report.id = tracker;
        if (!fix.is_time_doubtful) {
            report.time = fix.time;
        }
        // As a delayed report, a fix is not used to estimate a clock, and is suspect if it has no time.
        transaction.take(report, {now, fleet::Arrival::delayed});
    }
    return true;
}

}  // namespace

CrewService::CrewService(const Workspace& workspace, Pipeline& pipeline, LiveState& live_state,
                         std::function<void()> on_commit)
    : workspace_(workspace),
      pipeline_(pipeline),
      live_state_(live_state),
      on_commit_(std::move(on_commit)),
      store_(workspace.open_store()) {}

void CrewService::read(const std::function<void(const layers::LayerContext&)>& work) {
    const std::scoped_lock lock(lock_);
    store_.read([&] { work(workspace_.context(store_)); });
}

void CrewService::check_unit(const access::CrewDevice& device, const std::string& named) const {
    if (registry::identify(named, workspace_.standards).key != device.unit) {
        throw Conflict(fmt::format("this device acts only as {}, and these items were made for another unit",
                                   device.unit));
    }
}

std::string CrewService::state_json(const access::CrewDevice& device) {
    const LiveUnits units = live_state_.live_units();
    std::string text;
    read([&](const layers::LayerContext& context) {
        text = crew_state_json(context, view_of(device.unit, units), units);
    });
    return text;
}

std::string CrewService::guidance_json(const access::CrewDevice& device,
                                       const std::optional<Position>& phone) {
    const LiveUnits units = live_state_.live_units();
    // The searches of the roads have their own connection, so that they delay no other crew's new mission.
    store::Store store = workspace_.open_store();
    std::string text;
    store.read(
        [&] { text = crew_guidance_json(workspace_.context(store), view_of(device.unit, units), phone); });
    return text;
}

std::vector<std::int64_t> CrewService::take_actions(const access::CrewDevice& device, std::string_view body,
                                                    Time now) {
    const QueueBatch<CrewAction> batch = read_crew_actions(body, now);
    check_unit(device, batch.unit);
    std::vector<fleet::StatusMessage> messages;
    read([&](const layers::LayerContext& context) {
        for (const CrewAction& action : batch.items) {
            messages.push_back(message_of(action, context));
        }
    });
    std::vector<std::int64_t> not_applied;
    pipeline_.commit_urgently(now, [&](IngestTransaction& transaction) {
        const fleet::Unit& unit =
            transaction.fleet().unit(transaction.store().history().unit_id(device.unit).value());
        const std::int64_t taken = advance_queue(transaction.store(), device, batch, now);
        CrewActions actions(transaction, device, unit, workspace_.standards, batch.items.front().time, now);
        for (std::size_t index = 0; index < batch.items.size(); ++index) {
            const CrewAction& action = batch.items[index];
            if (action.sequence > taken && !actions.take(action, messages[index])) {
                not_applied.push_back(action.sequence);
            }
        }
    });
    on_commit_();
    return not_applied;
}

void CrewService::take_fixes(const access::CrewDevice& device, std::string_view body, Time now) {
    const QueueBatch<CrewFix> batch = read_crew_fixes(body, now);
    check_unit(device, batch.unit);
    bool is_stored = false;
    const auto store = [&](IngestTransaction& transaction) {
        is_stored = store_crew_fixes(transaction, device, batch, now);
    };
    pipeline_.commit(now, store);
    if (!is_stored) {
        CrewEnrolment(workspace_).bind_tracker(device, now);
        pipeline_.commit(now, store);
    }
    if (!is_stored) {
        fail("the binding of {} was changed while its fixes were stored", tracker_name_of(device));
    }
}

void CrewService::sign_on(const std::string& unit, const std::vector<std::string>& crew, Time now) {
    std::string codes;
    read([&](const layers::LayerContext& context) {
        codes = check_crew(crew, context.store, context.standards);
    });
    enter_status(pipeline_, unit, to_json({{"crew", codes}}), now);
    on_commit_();
}

std::string CrewService::crew_json(const std::string& unit) {
    const LiveUnits units = live_state_.live_units();
    const layers::UnitView& view = view_of(registry::identify(unit, workspace_.standards).key, units);
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("code", view.details->code);
    read([&](const layers::LayerContext& context) {
        write_crew(json, "crew", describe_crew(view.status.crew, view.details->code, context.store, units),
                   true);
    });
    json.end_object();
    return text;
}

std::string CrewService::personnel_json(std::string_view incident) {
    const LiveUnits units = live_state_.live_units();
    std::string text;
    read([&](const layers::LayerContext& context) {
        text =
            incident_personnel_json(find_incident(context.store.incidents(), incident), context.store, units);
    });
    return text;
}

}  // namespace didban::services
