#include "services/dispatch/dispatch_service.hpp"

#include "codes/persian.hpp"
#include "layers/travel.hpp"
#include "services/ingest/pipeline.hpp"
#include "services/live/live_layers.hpp"
#include "services/live/live_state.hpp"
#include "store/road_cache.hpp"
#include "util/text.hpp"

namespace didban::services {

dispatch::Incident find_incident(dispatch::IncidentStore& incidents, std::string_view number) {
    std::optional<dispatch::Incident> incident = incidents.find(whole_number(normalize(number)).value_or(0));
    if (!incident) {
        throw NotFound("there is no incident " + printable(number));
    }
    return std::move(*incident);
}

IncidentRecord find_incident_record(dispatch::IncidentStore& incidents, std::string_view number) {
    IncidentRecord record{find_incident(incidents, number)};
    record.log_entries = incidents.log_entries(record.incident.id);
    record.call_record = incidents.call_record(record.incident.id);
    return record;
}

DispatchService::DispatchService(const Workspace& workspace, Pipeline& pipeline, LiveState& live_state,
                                 std::function<void()> on_commit)
    : workspace_(workspace),
      pipeline_(pipeline),
      live_state_(live_state),
      on_commit_(std::move(on_commit)),
      store_(workspace.open_store()) {
    // Reading the protocol now shows any mistake in it at the start, and not during a call.
    dispatch::all_scenarios(workspace.standards);
    roads();
}

void DispatchService::read_with_units(
    const std::function<void(const dispatch::AdviceContext&, const std::vector<dispatch::UnitState>&)>&
        work) {
    const LiveUnits live_units = live_state_.live_units();
    std::vector<dispatch::UnitState> units;
    units.reserve(live_units.size());
    for (const auto& live_unit : live_units) {
        layers::add_unit_state(live_unit->view, units);
    }
    const std::scoped_lock lock(lock_);
    store_.read([&] { work(layers::advice_context(workspace_.context(store_)), units); });
}

dispatch::Advice DispatchService::advise(const dispatch::Call& call, std::int64_t incident) {
    dispatch::Advice advice;
    read_with_units([&](const auto& context, const auto& units) {
        advice = dispatch::advise(context, units, call, incident);
    });
    return advice;
}

dispatch::Queue DispatchService::queue() {
    dispatch::Queue queue;
    read_with_units(
        [&](const auto& context, const auto& units) { queue = dispatch::read_queue(context, units); });
    return queue;
}

std::vector<dispatch::Readiness> DispatchService::readiness(const std::vector<std::string>& typed_codes,
                                                            std::int64_t incident) {
    std::vector<dispatch::Readiness> checked;
    read_with_units([&](const auto& context, const auto& units) {
        checked = dispatch::check_readiness(context, units, typed_codes, incident);
    });
    return checked;
}

IncidentPage DispatchService::search(dispatch::IncidentFilter filter) const {
    // A search for words may read every incident, so it waits its turn as a query of history does.
    std::shared_ptr<void> slot;
    if (!filter.words.empty()) {
        slot = acquire_history_slot();
    }
    const std::size_t limit = filter.limit++;
    IncidentPage page;
    store::Store store = workspace_.open_store();
    store.read([&] { page.incidents = store.incidents().search(filter, workspace_.standards); });
    page.has_more = page.incidents.size() > limit;
    page.incidents.resize(std::min(page.incidents.size(), limit));
    return page;
}

std::vector<std::string> DispatchService::common_scenarios() const {
    constexpr Duration recent = std::chrono::days(90);
    std::vector<std::string> by_use;
    store::Store store = workspace_.open_store();
    store.read([&] { by_use = store.incidents().scenarios_by_use(clock_now() - recent); });
    return dispatch::common_scenarios(by_use, dispatch::all_scenarios(workspace_.standards));
}

void DispatchService::answer(const std::string& unit_code, std::int64_t incident, dispatch::Answer answer,
                             Time time) {
    act(unit_code, [&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& /*incidents*/) {
        dispatcher.answer(incident, unit_code, answer, time);
    });
}

std::vector<dispatch::Choice> DispatchService::recommended(const dispatch::Call& call,
                                                           std::int64_t incident) {
    std::vector<dispatch::Choice> choices;
    for (const dispatch::Pick& pick : advise(call, incident).picks) {
        if (!pick.is_sent) {
            choices.push_back({pick.code, pick.need.role, pick.stage});
        }
    }
    // A vehicle may be picked both for its own role and for carrying the cushion. Its own role must come
    // first.
    std::ranges::stable_partition(choices,
                                  [](const dispatch::Choice& choice) { return choice.role != "cushion"; });
    return choices;
}

dispatch::ArrivalEstimates DispatchService::estimate_arrivals(const dispatch::Incident& incident) {
    dispatch::ArrivalEstimates estimates;
    if (std::ranges::none_of(incident.assignments, dispatch::is_on_the_way)) {
        return estimates;
    }
    const LiveUnits live_units = live_state_.live_units();
    const auto last_position_of = [&](fleet::UnitId id) {
        const auto found = std::ranges::find(live_units, id, [](const auto& unit) { return unit->view.id; });
        return found == live_units.end() ? fleet::LastPosition() : (*found)->view.last_position;
    };
    const std::scoped_lock lock(lock_);
    store_.read([&] {
        estimates = layers::estimate_arrivals(workspace_.context(store_), incident, last_position_of);
    });
    return estimates;
}

std::shared_ptr<const routing::RoadGraph> DispatchService::roads() {
    const std::scoped_lock lock(lock_);
    std::shared_ptr<const routing::RoadGraph> roads;
    store_.read([&] { roads = store::road_graph(store_); });
    return roads;
}

IncidentRecord DispatchService::read_incident(std::string_view number) const {
    store::Store store = workspace_.open_store();
    IncidentRecord record;
    store.read([&] { record = find_incident_record(store.incidents(), number); });
    return record;
}

void DispatchService::act(const std::string& actor,
                          const std::function<void(dispatch::Dispatcher&, dispatch::IncidentStore&)>& work) {
    const Time now = clock_now();
    std::exception_ptr refusal;
    pipeline_.commit_urgently(now, [&](IngestTransaction& transaction) {
        store::Store& store = transaction.store();
        dispatch::Dispatcher dispatcher(transaction.fleet(), transaction.missions(), store.fleet_repository(),
                                        store.incidents(), workspace_.standards, {now, actor});
        try {
            work(dispatcher, store.incidents());
        } catch (const InputError&) {
            // The error is thrown after the commit, because a rollback would make the pipeline read the whole
            // fleet again.
            refusal = std::current_exception();
        }
    });
    on_commit_();
    if (refusal) {
        std::rethrow_exception(refusal);
    }
}

dispatch::Advice advise_from_store(const Workspace& workspace, const dispatch::Call& call) {
    store::Store store = workspace.open_store();
    dispatch::Advice advice;
    store.read([&] {
        const layers::LayerContext context = workspace.context(store);
        const std::vector<layers::UnitView> views = layers::read_unit_views(context);
        advice = dispatch::advise(layers::advice_context(context), layers::unit_states(views), call);
    });
    return advice;
}

}  // namespace didban::services
