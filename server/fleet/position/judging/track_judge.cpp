#include "fleet/position/judging/track_judge.hpp"

#include "fleet/position/judging/frozen_fixes.hpp"
#include "fleet/position/judging/quality.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// A place that the unit cannot have reached is believed once it has lasted this long.
constexpr Duration time_until_believed = 10min;

/// A standing unit that is back within this time has not been away. Each further stray fix adds a minute.
constexpr Duration shortest_real_trip = 150s;

/// Only this many of the latest sequences are compared with a new one, which keeps the work linear.
constexpr std::size_t sequences_compared = 4;

/// A sequence, with what has been decided about it.
struct Claim : FixSequence {
    Quality verdict = Quality::jump;
    std::optional<Disturbance> jump;
};

double metres_between(const Fix& one, const Fix& other) {
    return rough_distance_m(one.position, other.position);
}

/// Takes the sequences in order of time, and keeps those that together make a track that a vehicle could
/// drive.
class TrackJudge {
public:
    TrackJudge(std::span<const Disturbance> disturbances, Mobility mobility, const Rules& rules)
        : disturbances_(disturbances), mobility_(mobility), rules_(rules) {}

    void add(const FixSequence& sequence) {
        if (sequence.is_manual()) {
            believe({sequence});
            return;
        }
        Claim claim = resume_doubted(sequence);
        const Hop hop = believed_.empty() ? Hop::unseen : hop_between(believed_.back(), claim);
        claim.entry = hop;

        if (const Disturbance* area = area_of(claim);
            area != nullptr && area->kind == DisturbanceKind::dismissed_area) {
            believe(std::move(claim), hop >= Hop::implausible);
        } else if (area != nullptr) {
            claim.verdict = Quality::interference;
            doubted_.push_back(std::move(claim));
        } else if (hop == Hop::ordinary && believed_.back().entry == Hop::ordinary) {
            extend_believed(claim);
        } else if (believed_.empty()) {
            believe(std::move(claim));
        } else if (!reject_jump_if_returned(claim)) {
            weigh(std::move(claim));
        }
    }

    TrackEnd finish() {
        TrackEnd end;
        if (!doubted_.empty()) {
            end.is_open = doubted_.back().verdict != Quality::interference;
            end.jump = jump_of(doubted_.back());
        } else if (!believed_.empty()) {
            const Claim& latest = believed_.back();
            const bool is_first = believed_.size() == 1;
            end.is_open = !is_first && latest.entry != Hop::ordinary && latest.size() <= most_weak_fixes;
            end.jump = jump_of(latest);
            if (end.is_open && latest.size() == 1 && says_standing(latest.first())) {
                end.unconfirmed = latest.first().time;
            }
        }

        reject_doubted();
        for (const Claim& claim : believed_) {
            for (Fix* fix : claim.fixes) {
                if (fix->quality != Quality::manual && fix->quality != Quality::bridged) {
                    fix->quality = believed_quality(*fix);
                }
            }
            if (claim.verdict != Quality::good) {
                claim.fixes.front()->quality = claim.verdict;
            }
        }
        return end;
    }

private:
    Hop hop_between(const FixSequence& earlier, const FixSequence& later) const {
        return grade_hop(earlier.before_last(), earlier.last(), later.first(), mobility_, rules_);
    }

    /// Joins the sequence to a doubted one that it continues. Otherwise a false place would come within reach
    /// merely because time passes.
    Claim resume_doubted(const FixSequence& sequence) {
        for (std::size_t back = 1; back <= std::min(doubted_.size(), sequences_compared); ++back) {
            const auto earlier = doubted_.end() - static_cast<std::ptrdiff_t>(back);
            const bool is_nearer =
                believed_.empty() || metres_between(earlier->last(), sequence.first()) <
                                         metres_between(believed_.back().last(), sequence.first());
            const bool is_connected =
                earlier->verdict == Quality::interference
                    ? area_of(*earlier)->is_near(sequence.first().position)
                    : sequence.first().time - earlier->last().time <= rules_.track_gap &&
                          hop_between(*earlier, sequence) <= Hop::unlikely;
            if (is_nearer && is_connected) {
                Claim claim = std::move(*earlier);
                doubted_.erase(earlier);
                claim.append(sequence);
                return claim;
            }
        }
        return {sequence};
    }

    /// Returns the spoofed or dismissed area that the claim lands in, unless the unit was seen to drive
    /// there.
    const Disturbance* area_of(const Claim& claim) const {
        const Fix& fix = claim.first();
        const bool was_spoofed = fix.quality == Quality::interference;
        for (const Disturbance& area : disturbances_) {
            const bool is_there = was_spoofed ? area.is_near(fix.position) : area.holds(fix.position);
            if (!is_there || fix.time < area.period.from - jump_coincidence) {
                continue;
            }
            if (area.kind == DisturbanceKind::dismissed_area &&
                fix.time <= area.period.to + jump_coincidence &&
                (was_spoofed || claim.entry >= Hop::unlikely)) {
                return &area;
            }
            // After a silence the unit may really have gone there, so it is doubted only while others are
            // being spoofed.
            const bool came_unseen =
                claim.entry == Hop::unseen && fix.time <= area.period.to + interference_episode &&
                (believed_.empty() || metres_between(believed_.back().last(), fix) > 2 * area.radius_m);
            if (area.kind == DisturbanceKind::spoofed_area &&
                (was_spoofed || came_unseen || claim.entry >= Hop::unlikely)) {
                return &area;
            }
        }
        return nullptr;
    }

    /// If the claim is back where the unit was before a doubtful excursion, rejects the excursion and returns
    /// true.
    bool reject_jump_if_returned(const Claim& claim) {
        std::size_t away = 0;
        for (std::size_t back = 1; back < std::min(believed_.size(), sequences_compared); ++back) {
            const std::size_t first_away = believed_.size() - back;
            if (believed_[first_away].is_manual()) {
                return false;
            }
            away += believed_[first_away].size();
            if (is_return(believed_[first_away - 1], believed_[first_away], away, claim)) {
                reject_believed(back, Quality::jump);
                extend_believed(claim);
                return true;
            }
        }
        return false;
    }

    /// `excursion` is the first sequence after `before_jump`, and `away` counts all the fixes since
    /// `before_jump`.
    bool is_return(const Claim& before_jump, const Claim& excursion, std::size_t away,
                   const Claim& claim) const {
        const Fix& last_away = believed_.back().last();
        const double from_start_m = metres_between(before_jump.last(), claim.first());
        if (excursion.entry == Hop::ordinary || hop_between(before_jump, claim) > Hop::unseen ||
            2 * from_start_m > metres_between(last_away, claim.first())) {
            return false;
        }
        const bool is_at_start = from_start_m <= same_place_m;
        const bool is_back_abruptly = claim.entry >= (is_at_start ? Hop::unlikely : Hop::implausible);
        if (away > most_weak_fixes) {
            return is_back_abruptly && excursion.entry >= Hop::unlikely && claim.size() > 1;
        }

        // A receiver that has just woken may give one false position, however long it slept.
        const bool has_slept = excursion.first().time - before_jump.last().time > rules_.track_gap;
        const Time left = has_slept ? excursion.first().time - 1min : before_jump.last().time;
        const bool claims_movement = last_away.speed_kmh.value() >= standing_kmh;
        return is_back_abruptly || (is_at_start && !claims_movement &&
                                    claim.first().time - left <= shortest_real_trip + 1min * (away - 1));
    }

    /// Decides on a claim that is neither the continuation of the track nor a return to it.
    void weigh(Claim claim) {
        if (claim.entry >= Hop::implausible) {
            drop_last_spike(claim);
        }
        if (claim.entry == Hop::ordinary) {
            extend_believed(claim);
            return;
        }
        if (claim.entry >= Hop::unlikely) {
            claim.jump = describe_jump(believed_.back(), claim);
            outvote_weak_sequences(claim);
        }
        const bool drives_on = metres_between(claim.first(), claim.last()) > scatter_m;
        if (claim.entry <= Hop::unlikely || (claim.entry == Hop::implausible && drives_on)) {
            believe(std::move(claim));
        } else if (claim.size() >= most_weak_fixes && claim.duration() >= time_until_believed) {
            believe(std::move(claim), true);
        } else {
            doubted_.push_back(std::move(claim));
        }
    }

    /// The hop to a stray fix may have looked ordinary, so that only the hop back shows it. If the claim
    /// continues the track without the last believed fix, this rejects that fix.
    void drop_last_spike(Claim& claim) {
        Claim& track = believed_.back();
        if (track.size() < 3 || claim.size() < 2) {
            return;
        }
        const Fix& before = *track.before_last();
        const double detour_m = metres_between(before, track.last()) +
                                metres_between(track.last(), claim.first()) -
                                metres_between(before, claim.first());
        if (detour_m > 2 * scatter_m && grade_hop(track.fixes[track.size() - 3], before, claim.first(),
                                                  mobility_, rules_) == Hop::ordinary) {
            track.fixes.back()->quality = Quality::jump;
            track.fixes.pop_back();
            claim.entry = Hop::ordinary;
        }
    }

    /// Rejects the last few believed fixes if the claim has more evidence, and fits the track without them.
    void outvote_weak_sequences(Claim& claim) {
        if (claim.size() <= most_weak_fixes) {
            return;
        }
        // An unlikely hop is weak evidence. It rejects only one fix, which has no fix shortly before it, and
        // only if the unit then stands.
        const bool is_mild = claim.entry == Hop::unlikely;
        if (is_mild && metres_between(claim.first(), *claim.fixes[1]) > same_place_m) {
            return;
        }
        std::size_t weak = 0;
        for (std::size_t back = 1; back <= believed_.size(); ++back) {
            const Claim& rival = believed_[believed_.size() - back];
            const Claim* earlier =
                back < believed_.size() ? &believed_[believed_.size() - back - 1] : nullptr;
            weak += rival.size();
            const bool follows_a_fix =
                earlier != nullptr && rival.first().time - earlier->last().time <= rules_.track_gap;
            if (weak > most_weak_fixes || rival.is_manual() || rival.verdict == Quality::recovered ||
                (is_mild && (weak > 1 || follows_a_fix))) {
                return;
            }
            const Hop hop = earlier != nullptr ? hop_between(*earlier, claim) : Hop::unseen;
            if (hop <= Hop::unseen) {
                reject_believed(back, Quality::outvoted);
                claim.entry = hop;
                return;
            }
        }
    }

    Disturbance describe_jump(const Claim& origin, const Claim& claim) const {
        // Exactly equal positions may come from a receiver that had lost the satellite signal, so the drive
        // may have begun at the first of them.
        Fix departure = origin.last();
        for (auto fix = origin.fixes.rbegin();
             fix != origin.fixes.rend() && (*fix)->position == departure.position; ++fix) {
            departure.time = (*fix)->time;
        }
        const double metres = metres_between(departure, claim.first());
        return {.period = {claim.first().time, claim.first().time},
                .position = claim.first().position,
                // A spoofed position often moves in a circle, which is wider when the place is far away.
                .radius_m = std::clamp(0.3 * metres, scatter_m, 3000.0),
                .evidence = {
                    departure.position, static_cast<int>(std::min(origin.size(), most_weak_fixes + 1)),
                    grade_hop(nullptr, departure, claim.first(), mobility_, rules_) >= Hop::implausible}};
    }

    /// Returns the claim's jump, as long as the device is still at the place where it landed.
    static std::optional<Disturbance> jump_of(const Claim& claim) {
        if (!claim.jump || !claim.jump->is_near(claim.last().position)) {
            return std::nullopt;
        }
        Disturbance jump = *claim.jump;
        jump.evidence.has_lasted = claim.size() > 1;
        return jump;
    }

    /// True if the track would break before the claim, although the vehicle was plainly driving at both ends
    /// and in between.
    bool follows_long_tunnel(const Claim& claim) const {
        if (believed_.empty() || claim.size() < 2 || claim.is_manual()) {
            return false;
        }
        const Claim& track = believed_.back();
        return claim.first().time - track.last().time > rules_.track_gap &&
               was_driving(track.before_last(), track.last()) &&
               drove_through(track.before_last(), track.last(), claim.first());
    }

    /// With `breaks_line`, the unit did not drive there, so no line joins the claim to the track before it.
    void believe(Claim claim, bool breaks_line = false) {
        reject_doubted();
        // The first sequence may carry on from a break that lies before these fixes.
        const bool was_break = believed_.empty() && claim.first().quality == Quality::recovered;
        claim.verdict = breaks_line || was_break ? Quality::recovered : Quality::good;
        if (!breaks_line && follows_long_tunnel(claim)) {
            claim.verdict = Quality::bridged;
        }
        believed_.push_back(std::move(claim));
    }

    void extend_believed(const Claim& claim) {
        reject_doubted();
        believed_.back().append(claim);
    }

    static void reject(const Claim& claim, Quality verdict) {
        for (Fix* fix : claim.fixes) {
            fix->quality = verdict;
        }
    }

    void reject_doubted() {
        for (const Claim& claim : std::exchange(doubted_, {})) {
            reject(claim, claim.verdict);
        }
    }

    void reject_believed(std::size_t count, Quality verdict) {
        for (; count > 0; --count) {
            reject(believed_.back(), verdict);
            believed_.pop_back();
        }
    }

    std::span<const Disturbance> disturbances_;
    Mobility mobility_;
    const Rules& rules_;
    std::vector<Claim> believed_;
    /// The sequences since the last believed one. More fixes may still confirm one of them.
    std::vector<Claim> doubted_;
};

}  // namespace

TrackEnd judge_track(std::span<Fix* const> fixes, std::size_t settled,
                     std::span<const Disturbance> disturbances, Mobility mobility, const Rules& rules) {
    std::vector<Fix*> candidates;
    candidates.reserve(fixes.size());
    for (Fix* fix : fixes) {
        if (candidates.size() >= settled && fix->speed_kmh.value() > fastest_kmh(mobility, rules)) {
            fix->quality = Quality::too_fast;
            continue;
        }
        if (fix->quality == Quality::frozen) {
            fix->quality = believed_quality(*fix);
        }
        candidates.push_back(fix);
    }
    const bool ends_frozen = mark_frozen_fixes(candidates, mobility, rules);
    const auto is_frozen_fix = [](const Fix* fix) { return fix->quality == Quality::frozen; };

    settled -= std::ranges::count_if(std::span(candidates).first(settled), is_frozen_fix);
    std::erase_if(candidates, is_frozen_fix);

    TrackJudge judge(disturbances, mobility, rules);
    for (const FixSequence& sequence :
         split_into_sequences(candidates, settled, disturbances, mobility, rules)) {
        judge.add(sequence);
    }
    TrackEnd end = judge.finish();
    end.is_open |= ends_frozen;
    return end;
}

}  // namespace didban::fleet
