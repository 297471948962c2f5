#include "registry/inspections/inspection.hpp"

namespace didban::registry {

Properties Inspection::properties() const {
    return {{"id", id},
            {"code", code},
            {"time", time},
            {"time_source", time_source},
            {"received", received},
            {"inspector", inspector},
            {"state", lookup(findings, "state")},
            {"flow_lpm", lookup(findings, "flow_lpm")},
            {"pressure_bar", lookup(findings, "pressure_bar")},
            {"remark", text_or_null(remark)},
            {"applied", applied}};
}

std::optional<Time> last_inspected(const Asset& hydrant) {
    const auto* time = std::get_if<Time>(&lookup(hydrant.fields, "inspected"));
    return time != nullptr ? std::optional(*time) : std::nullopt;
}

bool is_overdue(const Asset& hydrant, Duration interval, Time now) {
    const std::optional<Time> inspected = last_inspected(hydrant);
    return !inspected || now - *inspected > interval;
}

}  // namespace didban::registry
