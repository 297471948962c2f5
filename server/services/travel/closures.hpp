#pragma once

#include "decode/json/request.hpp"
#include "routing/closures/closure.hpp"
#include "services/workspace/workspace.hpp"

// These functions throw InputError for a request that cannot be met, and NotFound for an unknown number.

namespace didban::services {

/// Where a dispatcher wants to close the road. It is a drawn shape, a street's name, or a point.
struct ClosurePlace {
    std::optional<decode::JsonShape> shape;
    std::string street;
    std::optional<double> radius_m;
};

/// A member that is empty leaves a closure as it is. A new closure starts now, and lasts until further
/// notice.
struct ClosureTerms {
    std::optional<Time> from;
    /// The inner value is empty for "until further notice".
    std::optional<std::optional<Time>> to;
    std::optional<std::string> reason;
};

struct ClosureReport {
    routing::Closure closure;
    /// The length of road that it closes on the present road map.
    double closed_m = 0;
    bool has_roads = false;
};

ClosureReport add_closure(const Workspace& workspace, const ClosurePlace& place, const ClosureTerms& terms,
                          const std::string& actor);
ClosureReport show_closure(const Workspace& workspace, std::string_view number);
ClosureReport change_closure(const Workspace& workspace, std::string_view number, const ClosureTerms& terms);

/// Opens the road now. A closure that has not started is deleted.
ClosureReport end_closure(const Workspace& workspace, std::string_view number);

std::string to_json(const ClosureReport& report);

}  // namespace didban::services
