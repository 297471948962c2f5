#include "services/fleet/unit_actions.hpp"

#include "store/history/history_reader.hpp"
#include "store/messages/alerts.hpp"
#include "util/text.hpp"

namespace didban::services {

std::string place_unit(Pipeline& pipeline, const std::string& code, Position position, Time now) {
    std::optional<std::string> placed;
    pipeline.commit_urgently(now, [&](IngestTransaction& transaction) {
        if (const fleet::Unit* unit = transaction.fleet().place_by_hand(code, position, now)) {
            placed = unit->code;
        }
    });
    // Throwing inside the commit would make the pipeline read the whole fleet again.
    if (!placed) {
        throw NotFound("there is no unit " + printable(code));
    }
    return *placed;
}

std::string place_unit(const Workspace& workspace, const std::string& code, Position position, Time now) {
    Pipeline pipeline(workspace.open_store(), workspace.standards, workspace.settings.rules);
    return place_unit(pipeline, code, position, now);
}

std::optional<fleet::Event> acknowledge_event(Pipeline& pipeline, std::int64_t id, Time now) {
    std::optional<fleet::Event> event;
    pipeline.commit_urgently(now, [&](IngestTransaction& transaction) {
        transaction.store().alerts().acknowledge(id, now);
        event = transaction.store().history().event(id);
    });
    return event;
}

Dismissal dismiss_alert(Pipeline& pipeline, std::int64_t id, Time now) {
    std::optional<fleet::Event> alert;
    std::vector<std::string> units;
    pipeline.commit_urgently(now, [&](IngestTransaction& transaction) {
        alert = transaction.store().history().event(id);
        if (alert && alert->kind == "interference" && alert->subject == "spoofing" && alert->position) {
            for (const fleet::Unit* unit : transaction.fleet().dismiss_spoofing(*alert->position, now)) {
                units.push_back(unit->code);
            }
        }
    });
    if (!alert) {
        throw NotFound(fmt::format("there is no event {}", id));
    }
    if (alert->kind != "interference") {
        throw Conflict(fmt::format("event {} is not an interference alert; acknowledge it instead", id));
    }
    std::ranges::sort(units);
    return {acknowledge_event(pipeline, id, now).value(), std::move(units)};
}

}  // namespace didban::services
