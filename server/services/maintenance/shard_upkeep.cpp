#include "services/maintenance/shard_upkeep.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <map>

#include "dispatch/phrases.hpp"
#include "services/ingest/pipeline.hpp"
#include "services/maintenance/background_work.hpp"
#include "store/messages/alerts.hpp"
#include "store/postgres/shards.hpp"
#include "store/postgres/shards/shard_mover.hpp"
#include "store/postgres/shards/track_reviews.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// A failure that is over sooner than this, such as a restart, is not worth an alert.
constexpr Duration shortest_alerted_failure = 2s;
constexpr Duration review_commit_time = 20ms;

/// Raises and ends the alerts of one shard. An alert has the time at which its failure began, so it is
/// stored once however many nodes raise it.
class ShardAlerts {
public:
    ShardAlerts(Pipeline& pipeline, std::string shard) : pipeline_(pipeline), shard_(std::move(shard)) {}

    void follow(const store::ShardState& state, store::ShardMover& mover) {
        // Another node may have ended the failure just before this one raised its alert.
        if (raised_ && (state.problem.empty() || raised_ != state.failing_since)) {
            end(*raised_);
            raised_.reset();
            spdlog::info("the shard {} works again", shard_);
        }
        if (!state.failing_since) {
            return;
        }
        if (state.problem.empty()) {
            end(*state.failing_since);
            mover.forget_failure(*state.failing_since);
        } else if (!raised_ && state.failing_for >= shortest_alerted_failure) {
            pipeline_.commit(clock_now(), [&](IngestTransaction& transaction) {
                transaction.store().fleet_repository().add_event(
                    event("shard_down", *state.failing_since, true));
            });
            raised_ = state.failing_since;
            spdlog::error("the shard {} has failed, so its fixes wait on the primary: {}", shard_,
                          state.problem);
        }
    }

private:
    fleet::Event event(const std::string& kind, Time time, bool is_alert) const {
        return {time, kind, "", shard_, is_alert, dispatch::phrase(kind, {{shard_, shard_}})};
    }

    void end(Time since) {
        const Time now = std::max(clock_now(), since);
        pipeline_.commit(clock_now(), [&](IngestTransaction& transaction) {
            fleet::FleetRepository& repository = transaction.store().fleet_repository();
            std::vector<fleet::Event> events = repository.events("", {since, latest_time});
            std::erase_if(events, [&](const fleet::Event& other) { return other.subject != shard_; });
            const auto alert = std::ranges::find(events, "shard_down", &fleet::Event::kind);
            if (alert == events.end() || alert->time != since) {
                return;
            }
            transaction.store().alerts().acknowledge(alert->id, now);
            if (std::ranges::find(events, "shard_up", &fleet::Event::kind) == events.end()) {
                repository.add_event(event("shard_up", now, false));
            }
        });
    }

    Pipeline& pipeline_;
    std::string shard_;
    std::optional<Time> raised_;
};

/// Reviews the first hour of the period that has fixes. Returns where to go on, unless that was all.
std::optional<Time> review_an_hour(IngestTransaction& transaction, const store::TrackToReview& track) {
    const std::optional<Time> first =
        transaction.store().fleet_repository().next_fix_time(track.unit, track.period.from);
    if (!first || *first > track.period.to) {
        return std::nullopt;
    }
    const Time last = std::min(*first + 1h, track.period.to);
    transaction.fleet().review(track.code, {*first, last}, clock_now());
    return last < track.period.to ? std::optional(last + 1ms) : std::nullopt;
}

/// Makes one short commit at most, and returns how long to wait before the next. If the shard cannot be read
/// meanwhile, the store notes those tracks again.
Duration review_some_tracks(const Workspace& workspace, const std::string& shard, Pipeline& pipeline) {
    store::TrackReviews reviews(workspace.settings.store_url);
    const std::vector<store::TrackToReview> tracks = reviews.waiting(shard, 50);
    if (tracks.empty()) {
        return 1s;
    }
    std::vector<std::optional<Time>> rests;
    pipeline.commit(clock_now(), [&](IngestTransaction& transaction) {
        const mqtt::Deadline deadline = mqtt::after(review_commit_time);
        while (rests.size() < tracks.size() && !mqtt::passed(deadline)) {
            rests.push_back(review_an_hour(transaction, tracks[rests.size()]));
        }
    });
    bool are_all_done = true;
    for (std::size_t index = 0; index < rests.size(); ++index) {
        are_all_done &= reviews.note_reviewed(tracks[index], rests[index]);
    }
    return are_all_done ? review_commit_time : 3s;
}

}  // namespace

ShardUpkeep::ShardUpkeep(const Workspace& workspace, Pipeline& pipeline)
    : workspace_(workspace), pipeline_(pipeline), thread_(std::bind_front(&ShardUpkeep::watch_list, this)) {}

void ShardUpkeep::watch_list(const std::stop_token& stop) {
    if (workspace_.settings.store_url.empty()) {
        return;
    }
    std::map<std::string, std::jthread> threads;
    for (std::string failure; !stop.stop_requested(); pause(2s, stop)) {
        attempt("the list of shards", failure, [&] {
            for (const Properties& shard : store::list_shards(workspace_.settings.store_url)) {
                const std::string name = to_text(lookup(shard, "name"));
                threads.try_emplace(name, [this, name, stop] { look_after(stop, name); });
            }
            review_some_tracks(workspace_, "", pipeline_);
        });
    }
}

void ShardUpkeep::look_after(const std::stop_token& stop, const std::string& shard) {
    std::optional<store::ShardMover> mover;
    ShardAlerts alerts(pipeline_, shard);
    bool is_failing = false;
    mqtt::Deadline months_due;
    mqtt::Deadline review_due;
    std::string failure;
    for (Duration rest{}; !stop.stop_requested(); pause(rest, stop)) {
        rest = 1s;
        attempt("moving fixes from the primary to the shard " + shard, failure, [&] {
            if (!mover) {
                mover.emplace(workspace_.settings.store_url, shard, workspace_.settings.rules.track_gap);
            }
            const store::ShardState state = mover->step();
            const bool fails_now = !state.problem.empty();
            failing_shards_ +=
                static_cast<int>(fails_now) - static_cast<int>(std::exchange(is_failing, fails_now));
            alerts.follow(state, *mover);
            if (is_failing) {
                return;
            }
            if (mqtt::passed(months_due)) {
                months_due = mqtt::after(1min);
                mover->add_months();
                months_due = mqtt::after(1h);
            }
            if (mqtt::passed(review_due)) {
                review_due = mqtt::after(review_some_tracks(workspace_, shard, pipeline_));
            }
            const auto until_review = std::chrono::ceil<Duration>(review_due - mqtt::after(0s));
            rest = state.has_more ? 0ms : std::min<Duration>(250ms, until_review);
        });
    }
}

}  // namespace didban::services
