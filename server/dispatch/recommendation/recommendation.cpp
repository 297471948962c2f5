#include "dispatch/recommendation/recommendation.hpp"

#include <map>

#include "codes/terms.hpp"
#include "dispatch/phrases.hpp"
#include "dispatch/recommendation/matching.hpp"
#include "fleet/events/event_detector.hpp"

namespace didban::dispatch {
namespace {

constexpr std::size_t runners_up = 2;

/// This is added to the time of a unit that is out of touch, for ranking only. It is longer than any journey,
/// even one with no route.
constexpr double out_of_touch_s = 3e6;

/// This is added in the same way for a ladder that is too short. It is longer than any journey on a route.
constexpr double too_short_s = 1e5;

bool is_too_short(const Responder& unit, const Need& need) {
    const std::optional<double>& reach_m = unit.capability->reach_m;
    return reach_m && need.wanted_reach_m && *reach_m < *need.wanted_reach_m;
}

bool is_held_back(const Responder& unit) {
    return unit.is_out_of_touch && !unit.sent_to;
}

double handicap_s(const Responder& unit, const Need& need) {
    return (is_held_back(unit) ? out_of_touch_s : 0) + (is_too_short(unit, need) ? too_short_s : 0);
}

/// A need at one place.
struct Demand {
    Need need;
    int stage = 0;
    Bilingual title;
    routing::Journeys* journeys = nullptr;
    bool lacks_carriageway = false;
    /// The best few units for this demand, the soonest first.
    std::vector<Bid> bids;
    std::vector<std::size_t> chosen;

    bool has(std::size_t unit) const { return std::ranges::find(chosen, unit) != chosen.end(); }
};

bool is_on_carriageway(const Need& need) {
    return need.approach == Approach::same_carriageway || need.approach == Approach::opposite_carriageway;
}

class Chooser {
public:
    Chooser(const Call& call, std::span<const Responder> units, const routing::RoadGraph* roads,
            const fleet::DispatchRules& rules, Recommendation& result)
        : call_(call), units_(units), roads_(roads), rules_(rules), result_(result) {}

    void choose(const std::vector<Need>& needs) {
        is_on_highway_ = std::ranges::any_of(needs, is_on_carriageway);
        for (const Need& need : needs) {
            add_demands(need);
        }
        for (Demand& demand : demands_) {
            gather_bids(demand);
        }
        // A cushion is equipment, so it takes a vehicle of its own only if none of the others carries one.
        const int filled = assign(false);
        if (filled < places_ && assign(true) <= filled) {
            assign(false);
        }
        for (const Demand& demand : demands_) {
            for (const std::size_t unit : demand.chosen) {
                result_.picks.push_back(pick(demand, unit));
            }
            if (const int missing = demand.need.count - static_cast<int>(demand.chosen.size()); missing > 0) {
                result_.shortfalls.push_back({demand.need.role, missing, demand.title, why_short(demand)});
            }
        }
        if (roads_ == nullptr ||
            std::ranges::any_of(journeys_, [](const auto& entry) { return !entry.second.is_on_roads(); })) {
            result_.notes.push_back(phrase(roads_ == nullptr ? "no_roads" : "off_roads"));
        }
    }

private:
    void add_demands(const Need& need) {
        const bool is_staged = need.is_staged();
        const auto given = static_cast<int>(call_.stages.size());
        for (int stage = is_staged ? 1 : 0; stage <= (is_staged ? given : 0); ++stage) {
            locate(demands_.emplace_back(Demand{need, stage, title_of(need, stage)}));
            places_ += need.count;
        }
        // The last station of a metro line has only one adjacent station, so one stage may be enough.
        if (need.approach == Approach::adjacent_stations && given == 1) {
            result_.notes.push_back(phrase("one_adjacent"));
        } else if (is_staged && given < 2) {
            result_.shortfalls.push_back({need.role, need.count * (2 - given), title_of(need, 0),
                                          phrase("no_stage", {title_of(need, 0)})});
        }
    }

    /// Finds the demand's place on the road map, and prepares the search for journeys to it.
    void locate(Demand& demand) {
        const Position place = call_.place_of(demand.stage);
        const routing::SnapHint hint{is_on_highway_ && demand.stage == 0};
        std::optional<routing::Snap> snap =
            roads_ != nullptr ? roads_->snap(place, routing::End::goal, hint) : std::nullopt;
        const bool wants_other_side = demand.need.approach == Approach::opposite_carriageway;
        const std::optional<routing::Snap> other_side =
            snap && wants_other_side ? roads_->opposite(*snap) : std::nullopt;
        demand.lacks_carriageway = wants_other_side ? !other_side : is_on_carriageway(demand.need) && !snap;
        if (demand.lacks_carriageway && demand.need.if_possible) {
            demand.need.approach = Approach::scene;
            demand.title = title_of(demand.need, demand.stage);
        }
        demand.journeys = &journeys_
                               .try_emplace(other_side ? -1 : demand.stage, roads_, rules_, place,
                                            other_side ? other_side : snap)
                               .first->second;
    }

    /// Finds the best units for a demand. It tries units in order of their shortest possible time, and stops
    /// when no remaining unit can be among the best.
    void gather_bids(Demand& demand) {
        std::vector<std::pair<double, std::size_t>> queue;
        for (std::size_t unit = 0; unit < units_.size(); ++unit) {
            const Responder& responder = units_[unit];
            if ((responder.is_free || responder.sent_to == demand.stage) &&
                responder.capability->fits(demand.need)) {
                queue.emplace_back(responder.sent_to ? 0
                                                     : demand.journeys->least_seconds(responder.traveller()) +
                                                           handicap_s(responder, demand.need),
                                   unit);
            }
        }
        std::ranges::sort(queue);
        const auto cost_of = [](double seconds, bool is_sent) {
            // A unit that was already sent costs less than every free unit. Among sent units, time decides.
            return std::min<std::int64_t>(most_cost,
                                          std::llround(seconds * 1000) + (is_sent ? 0 : most_cost / 2));
        };
        bool has_enough = false;
        for (const auto& [least, unit] : queue) {
            const bool is_sent = units_[unit].sent_to.has_value();
            const std::int64_t to_beat = has_enough ? demand.bids.back().cost : most_cost + 1;
            if (to_beat <= cost_of(least, is_sent)) {
                break;
            }
            const double handicap = handicap_s(units_[unit], demand.need);
            const double most_s = static_cast<double>(to_beat - cost_of(handicap, is_sent)) / 1000;
            const Bid bid{
                unit,
                cost_of(demand.journeys->rank_seconds(units_[unit].traveller(), most_s) + handicap, is_sent)};
            if (bid.cost < to_beat) {
                demand.bids.insert(std::ranges::upper_bound(demand.bids, bid.cost, {}, &Bid::cost), bid);
                has_enough = keep_enough_bids(demand) || has_enough;
            }
        }
    }

    /// Keeps only as many bids as are sure to fill the demand and its runners-up, whichever units the other
    /// demands take. Returns false if there are not yet that many.
    bool keep_enough_bids(Demand& demand) const {
        std::vector<int> taken(demands_.size());
        int sent = 0;
        int left = 0;
        for (std::size_t kept = 0; kept < demand.bids.size(); ++kept) {
            const Responder& unit = units_[demand.bids[kept].unit];
            // A unit that was already sent can fill a place, but cannot be a runner-up.
            if (unit.is_free || ++sent <= demand.need.count) {
                ++left;
            }
            for (std::size_t other = 0; other < demands_.size(); ++other) {
                const Need& need = demands_[other].need;
                if (&demands_[other] != &demand && unit.capability->fits(need) &&
                    ++taken[other] <= need.count) {
                    --left;
                }
            }
            if (left >= demand.need.count + static_cast<int>(runners_up)) {
                demand.bids.resize(kept + 1);
                return true;
            }
        }
        return false;
    }

    /// Chooses the units for all demands, and returns how many places were filled.
    int assign(bool cushion_goes_alone) {
        std::vector<std::vector<Bid>> places;
        std::vector<Demand*> owners;
        for (Demand& demand : demands_) {
            demand.chosen.clear();
            if (cushion_goes_alone || demand.need.role != "cushion") {
                places.insert(places.end(), demand.need.count, demand.bids);
                owners.insert(owners.end(), demand.need.count, &demand);
            }
        }
        const std::vector<std::optional<std::size_t>> matched = match(places);
        for (std::size_t place = 0; place < places.size(); ++place) {
            if (matched[place]) {
                owners[place]->chosen.push_back(*matched[place]);
            }
        }
        int filled = 0;
        for (Demand& demand : demands_) {
            if (!cushion_goes_alone && demand.need.role == "cushion") {
                find_cushions(demand);
            }
            std::ranges::sort(demand.chosen, {}, [&](std::size_t unit) {
                return std::ranges::find(demand.bids, unit, &Bid::unit);
            });
            filled += static_cast<int>(demand.chosen.size());
        }
        return filled;
    }

    void find_cushions(Demand& demand) {
        std::vector<Bid> going;
        for (const Demand& other : demands_) {
            std::ranges::copy_if(other.bids, std::back_inserter(going), [&](const Bid& bid) {
                return other.stage == demand.stage && other.need.role != "cushion" && other.has(bid.unit) &&
                       units_[bid.unit].capability->fits(demand.need);
            });
        }
        std::ranges::stable_sort(going, {}, &Bid::cost);
        const auto is_sent = [&](const Bid& bid) { return units_[bid.unit].sent_to.has_value(); };
        std::ranges::copy_if(demand.bids, std::back_inserter(going),
                             [&](const Bid& bid) { return taker_of(bid.unit) == nullptr; });
        std::ranges::stable_partition(going, is_sent);
        for (const Bid& bid : going) {
            const auto gives_its_cushion = [&](const Demand& other) {
                return other.need.role == "cushion" && other.has(bid.unit);
            };
            if (std::ssize(demand.chosen) < demand.need.count &&
                std::ranges::none_of(demands_, gives_its_cushion)) {
                demand.chosen.push_back(bid.unit);
            }
        }
    }

    /// Returns the first demand, other than `except`, that has chosen the unit, or null.
    const Demand* taker_of(std::size_t unit, const Demand* except = nullptr) const {
        const auto found = std::ranges::find_if(
            demands_, [&](const Demand& demand) { return &demand != except && demand.has(unit); });
        return found == demands_.end() ? nullptr : &*found;
    }

    Offer offer(const Demand& demand, std::size_t unit) const {
        const Responder& responder = units_[unit];
        const Capability& capability = *responder.capability;
        Offer made{.code = capability.code,
                   .name = capability.name,
                   .status = responder.status,
                   .is_status_inferred = responder.is_status_inferred};
        const Duration age = std::max(responder.age.value_or(Duration(0)), Duration(0));
        if (responder.age) {
            made.age_s = std::floor(to_seconds(age));
        }
        if (responder.position_source != Responder::nowhere) {
            made.journey = demand.journeys->journey(responder.traveller());
        }
        const auto warn = [&](bool holds, std::string_view key,
                              std::initializer_list<Bilingual> values = {}) {
            if (holds) {
                made.warnings.push_back(phrase(key, values));
            }
        };
        warn(responder.position_source == Responder::from_station && !responder.age, "from_station");
        warn(responder.position_source == Responder::from_station && responder.age, "from_station_with_age",
             {duration_phrase(age)});
        warn(responder.position_source == Responder::untrusted, "untrusted", {numeral(to_seconds(age) / 60)});
        warn(responder.position_source == Responder::nowhere, "nowhere");
        warn(is_held_back(responder) && responder.age, "out_of_touch", {duration_phrase(age)});
        warn(responder.is_free && responder.is_status_inferred, "status_inferred");
        warn(responder.is_free && responder.status == fleet::unknown_status, "status_unknown");
        warn(made.journey && made.journey->lacks_route, "no_route");
        if (made.journey && made.journey->blocked_m >= 1) {
            made.warnings.push_back(phrase("blocked_end", {numeral(made.journey->blocked_m)}));
        }
        warn(capability.roles_are_guessed, "role_from_code");
        warn(demand.need.with_tank && !capability.water_l, "water_unknown");
        warn(demand.need.wanted_reach_m && !capability.reach_m, "reach_unknown");
        if (is_too_short(responder, demand.need)) {
            made.warnings.push_back(
                phrase("reach_short", {numeral(*capability.reach_m), numeral(*demand.need.wanted_reach_m)}));
        }
        warn(demand.lacks_carriageway, "no_carriageway");
        return made;
    }

    Pick pick(const Demand& demand, std::size_t unit) const {
        Pick made{offer(demand, unit),
                  demand.need,
                  demand.stage,
                  demand.title,
                  why_picked(demand, unit),
                  units_[unit].sent_to.has_value()};
        for (const Bid& bid : demand.bids) {
            if (made.runners_up.size() < runners_up && units_[bid.unit].is_free &&
                taker_of(bid.unit) == nullptr) {
                made.runners_up.push_back(offer(demand, bid.unit));
            }
        }
        return made;
    }

    Bilingual why_picked(const Demand& demand, std::size_t unit) const {
        if (demand.need.role == "cushion" && taker_of(unit, &demand) != nullptr) {
            return phrase("carries_cushion");
        }
        if (units_[unit].sent_to) {
            return phrase("already_sent", {demand.title});
        }
        for (auto bid = demand.bids.begin(); bid != demand.bids.end() && bid->unit != unit; ++bid) {
            if (const Demand* taker = taker_of(bid->unit); taker != nullptr && !demand.has(bid->unit)) {
                return phrase(
                    "sooner_needed",
                    {demand.title, fleet::code_phrase(units_[bid->unit].capability->code), taker->title});
            }
        }
        const auto is_short = [&](const Bid& bid) { return is_too_short(units_[bid.unit], demand.need); };
        if (demand.bids.front().unit == unit && !is_short(demand.bids.front()) &&
            std::ranges::any_of(demand.bids, is_short)) {
            return phrase("reaches_height", {numeral(*demand.need.wanted_reach_m)});
        }
        return phrase(demand.bids.front().unit == unit ? "soonest" : "next_soonest", {demand.title});
    }

    Bilingual why_short(const Demand& demand) const {
        Need plain = demand.need;
        plain.approach = Approach::scene;
        const Bilingual title = title_of(plain, 0);
        const auto fitting = std::ranges::count_if(
            units_, [&](const Responder& unit) { return unit.capability->fits(plain); });
        const auto busy = fitting - std::ssize(demand.bids);
        if (fitting == 0) {
            return phrase("none_exists", {title});
        }
        if (busy > 0) {
            return phrase("none_free", {title, numeral(static_cast<double>(busy))});
        }
        return phrase("all_needed", {title});
    }

    const Call& call_;
    std::span<const Responder> units_;
    const routing::RoadGraph* roads_;
    const fleet::DispatchRules& rules_;
    Recommendation& result_;
    bool is_on_highway_ = false;
    /// The key is the stage, or -1 for the opposite carriageway.
    std::map<int, routing::Journeys> journeys_;
    std::vector<Demand> demands_;
    int places_ = 0;
};

}  // namespace

Recommendation recommend(const Call& call, std::span<const Responder> units, const routing::RoadGraph* roads,
                         const Standards& standards, const fleet::DispatchRules& rules) {
    Recommendation result{find_scenario(call.scenario, standards)};
    const Facts facts = parse_facts(call.facts);
    Scenario whole = result.scenario;
    std::ranges::copy(parse_needs(call.extra), std::back_inserter(whole.needs));
    const std::vector<Need> needs = whole.needs_given(facts);
    for (const std::string& fact : facts.holding) {
        const bool is_in_name = whole.name.ends_with(fact);
        if (!is_in_name && fact != "above_third_floor" &&
            std::ranges::count(needs, fact, &Need::if_fact) == 0) {
            result.notes.push_back(phrase("unused_fact", {phrase(fact)}));
        }
    }
    if (needs.empty()) {
        result.notes.push_back(phrase("other_needs_extra"));
    }
    result.is_medical = std::ranges::any_of(needs, is_medical, &Need::role);
    result.is_fire = !std::ranges::all_of(needs, is_medical, &Need::role);
    Chooser(call, units, roads, rules, result).choose(needs);
    return result;
}

}  // namespace didban::dispatch
