#include "fleet/position/trips.hpp"

#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

constexpr double stop_radius_m = 100;
/// A unit that turns up this near after a silence was parked with no satellite signal, as in a basement.
constexpr double covered_stop_radius_m = 500;
constexpr Duration shortest_stop = std::chrono::minutes(3);

}  // namespace

double LegFinder::add(const Fix& fix) {
    if (last_ && !joins(last_->fix, fix, track_gap_)) {
        bridge_silence(fix);
    }
    // Both fixes may be off by their accuracy, and now and then by more.
    const double radius_m = std::max(stop_radius_m, 3 * fix.accuracy_m.value().value_or(0));
    const bool has_left = last_ && rough_distance_m(anchor_.fix.position, fix.position) > radius_m;
    const double gained = odometer_.advance(fix);
    const Mark mark{fix, (last_ ? last_->metres : 0) + gained};
    if (!last_) {
        start_ = anchor_ = last_moved_ = last_still_ = mark;
    } else if (has_left) {
        if (!is_trip_) {
            // With no speed to go by, wandering may count as driving; the trip did not begin that long ago.
            const bool just_set_off = last_->fix.time - last_still_.fix.time < shortest_stop;
            end_leg(just_set_off ? last_still_ : *last_);
        }
        anchor_ = last_moved_ = mark;
    } else if (is_trip_ && fix.time - anchor_.fix.time >= shortest_stop) {
        const Mark arrival = last_moved_;
        end_leg(arrival);
        anchor_ = arrival;
    }
    if (gained > 0) {
        last_moved_ = mark;
    } else {
        last_still_ = mark;
    }
    last_ = mark;
    return gained;
}

// A parked tracker may sleep for hours, but what a unit did unheard further away is not known.
void LegFinder::bridge_silence(const Fix& fix) {
    odometer_ = {};
    if (rough_distance_m(last_->fix.position, fix.position) > covered_stop_radius_m) {
        finish();
        return;
    }
    if (is_trip_) {
        end_leg(Mark(last_moved_));
    }
    last_ = anchor_ = last_moved_ = last_still_ = Mark{fix, last_->metres};
}

void LegFinder::end_leg(const Mark& end) {
    if (is_trip_ || end.fix.time - start_.fix.time >= shortest_stop || follows_trip_) {
        take_({is_trip_,
               {start_.fix.time, end.fix.time},
               start_.fix.position,
               end.fix.position,
               is_trip_ ? end.metres - start_.metres : 0});
    }
    start_ = last_still_ = end;
    follows_trip_ = std::exchange(is_trip_, !is_trip_);
}

void LegFinder::finish() {
    if (last_) {
        end_leg(is_trip_ ? last_moved_ : *last_);
    }
    odometer_ = {};
    last_.reset();
    is_trip_ = follows_trip_ = false;
}

}  // namespace didban::fleet
