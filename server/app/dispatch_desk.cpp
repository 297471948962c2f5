#include "app/dispatch_desk.hpp"

#include "ingest/pipeline.hpp"
#include "live/board.hpp"

namespace didban {

DispatchDesk::DispatchDesk(const Workspace& workspace, Pipeline& pipeline, Board& board,
                           std::function<void()> on_commit)
    : workspace_(workspace),
      pipeline_(pipeline),
      board_(board),
      on_commit_(std::move(on_commit)),
      store_(workspace.open_store()) {
    // A fault in the operator's protocol shows now, rather than during a call.
    all_scenarios(workspace.standards);
    roads();
}

Advice DispatchDesk::advise(const Call& call, std::int64_t incident) {
    const Cards cards = board_.cards();
    std::vector<const UnitView*> units;
    units.reserve(cards.size());
    for (const auto& card : cards) {
        units.push_back(&card->view);
    }
    const std::scoped_lock lock(lock_);
    Advice advice;
    store_.read([&] { advice = didban::advise(workspace_.context(store_), units, call, incident); });
    return advice;
}

std::vector<Choice> DispatchDesk::recommended(const Call& call, std::int64_t incident) {
    std::vector<Choice> choices;
    for (const Pick& pick : advise(call, incident).picks) {
        if (!pick.is_sent) {
            choices.push_back({pick.code, pick.need.role, pick.stage});
        }
    }
    // A vehicle that also carries the cushion goes as the vehicle.
    std::ranges::stable_partition(choices, [](const Choice& choice) { return choice.role != "cushion"; });
    return choices;
}

std::shared_ptr<const RoadGraph> DispatchDesk::roads() {
    const std::scoped_lock lock(lock_);
    std::shared_ptr<const RoadGraph> roads;
    store_.read([&] { roads = road_graph(workspace_.context(store_)); });
    return roads;
}

void DispatchDesk::act(const std::string& actor,
                       const std::function<void(Dispatcher&, IncidentStore&)>& work) {
    const Time now = clock_now();
    std::exception_ptr refusal;
    pipeline_.commit(now, [&](Intake& intake) {
        Store& store = intake.store();
        Dispatcher dispatcher(intake.fleet(), intake.missions(), store.ledger(), store.incidents(),
                              workspace_.standards, {now, actor});
        try {
            work(dispatcher, store.incidents());
        } catch (const InputError&) {
            // Undoing the commit would make the pipeline read the whole fleet again.
            refusal = std::current_exception();
        }
    });
    on_commit_();
    if (refusal) {
        std::rethrow_exception(refusal);
    }
}

}  // namespace didban
