#include "dispatch/recommendation/queue.hpp"

namespace didban::dispatch {
namespace {

/// A unit that has done its work and left still counts as sent. One that was lost or never arrived does not.
void mark_sent_units(const Incident& incident, std::vector<Responder>& units) {
    for (const Assignment& assignment : incident.assignments) {
        if (assignment.lost() || assignment.ended_before_arrival()) {
            continue;
        }
        for (Responder& unit : units) {
            if (unit.capability->code == assignment.code) {
                unit.sent_to = assignment.stage;
                unit.is_free = false;
            }
        }
    }
}

std::vector<MissingUnits> missing_units(const AdviceContext& context, const Incident& incident,
                                        std::vector<Responder> units) {
    mark_sent_units(incident, units);
    Recommendation recommendation;
    try {
        recommendation = recommend(incident.call, units, nullptr, context.standards, context.rules.dispatch);
    } catch (const InputError&) {
        // The scenario has been taken out of the protocol since the call. The incident must still be listed.
        return {};
    }
    std::vector<MissingUnits> missing;
    const auto entry_for = [&](const std::string& role, const Bilingual& title) -> MissingUnits& {
        const auto found = std::ranges::find_if(
            missing, [&](const MissingUnits& known) { return known.title.en == title.en; });
        return found != missing.end() ? *found : missing.emplace_back(MissingUnits{role, title});
    };
    for (const Pick& pick : recommendation.picks) {
        if (!pick.is_sent) {
            MissingUnits& entry = entry_for(pick.need.role, pick.title);
            ++entry.count;
            ++entry.free;
        }
    }
    for (const Shortfall& shortfall : recommendation.shortfalls) {
        entry_for(shortfall.role, shortfall.title).count += shortfall.count;
    }
    return missing;
}

}  // namespace

Queue read_queue(const AdviceContext& context, const std::vector<UnitState>& units) {
    Queue queue;
    context.incidents.for_each({}, 0, true,
                               [&](const Incident& incident) { queue.entries.push_back({incident}); });
    std::ranges::stable_sort(queue.entries, {}, [](const QueueEntry& entry) {
        const std::optional<Time> waiting_since = entry.incident.waiting_since();
        return std::tuple(!waiting_since, entry.incident.priority,
                          waiting_since.value_or(entry.incident.called));
    });
    queue.open = queue.entries.size();
    queue.entries.resize(std::min(queue.open, Queue::most_entries));
    if (queue.entries.empty()) {
        return queue;
    }
    const std::vector<Responder> all = responders(context, units, 0);
    for (QueueEntry& entry : queue.entries) {
        entry.missing = missing_units(context, entry.incident, all);
    }
    return queue;
}

}  // namespace didban::dispatch
