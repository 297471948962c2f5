#pragma once

#include <functional>
#include <optional>

#include "fleet/position/track.hpp"

namespace didban::fleet {

/// A trip, or a stop between trips.
struct Leg {
    bool is_trip = false;
    Period period;
    Position from;
    Position to;
    double distance_m = 0;
};

/// Cuts one unit's trusted fixes into trips and stops. A stop is three minutes within 100 metres.
class LegFinder {
public:
    LegFinder(Duration track_gap, std::function<void(const Leg&)> take)
        : track_gap_(track_gap), take_(std::move(take)) {}

    /// Returns the metres gained by this fix.
    double add(const Fix& fix);
    void finish();

private:
    /// A fix, and the metres driven up to it.
    struct Mark {
        Fix fix;
        double metres = 0;
    };

    void bridge_silence(const Fix& fix);
    void end_leg(const Mark& end);

    Duration track_gap_;
    std::function<void(const Leg&)> take_;
    Odometer odometer_;
    std::optional<Mark> last_;
    bool is_trip_ = false;
    bool follows_trip_ = false;
    Mark start_;
    /// The first fix of those that have since stayed close together.
    Mark anchor_;
    /// Where the trip ends if the unit stays, and where the next begins if it leaves.
    Mark last_moved_;
    Mark last_still_;
};

}  // namespace didban::fleet
