#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "registry/asset.hpp"

namespace didban::registry {

/// One visit to a hydrant. It never changes after it is stored.
struct Inspection {
    /// The sender chooses it, so that it can send the inspection again without making a second one.
    std::string id;
    std::string code;
    Time time;
    /// `given` if the sender's time was believed, `corrected` if the error of its clock was taken out, and
    /// `estimated` if the true time is not known.
    std::string time_source;
    Time received;
    std::string inspector;
    /// The hydrant's `state`, and its `flow_lpm` and `pressure_bar` if they were measured.
    Properties findings;
    std::string remark;
    /// True if the hydrant took this state when the inspection arrived. It did not if a newer one was known.
    bool applied = false;

    Properties properties() const;
};

/// Where the registry keeps inspections. Every call belongs to the caller's transaction.
class InspectionStore {
public:
    virtual ~InspectionStore() = default;

    virtual std::optional<Inspection> find(std::string_view id) = 0;
    virtual void add(const Inspection& inspection) = 0;

    /// Passes on the inspections of these hydrants, the newest first, until `take` returns false. No codes
    /// mean all hydrants.
    virtual void for_each(const std::vector<std::string>& codes, Period period,
                          const std::function<bool(const Inspection&)>& take) = 0;

    /// Returns the codes of the hydrants that have an inspection.
    virtual std::set<std::string> inspected_codes() = 0;
};

/// Returns the hydrant's field `inspected`, which an import or an edit may also have set.
std::optional<Time> last_inspected(const Asset& hydrant);

/// Returns true if the hydrant was never inspected, or longer ago than the interval.
bool is_overdue(const Asset& hydrant, Duration interval, Time now);

}  // namespace didban::registry
