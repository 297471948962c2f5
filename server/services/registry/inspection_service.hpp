#pragma once

#include "registry/inspections/recording.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Records and lists inspections. Each call is one transaction on a connection of its own.
class InspectionService {
public:
    explicit InspectionService(const Workspace& workspace) : workspace_(workspace) {}

    registry::RecordedInspection record(const Properties& request, const std::string& inspector) const;

    /// Returns at most `most` inspections, the newest first.
    std::vector<registry::Inspection> list(const store::Selection& selection, std::size_t most) const;

    /// Passes on the selected hydrants in order of code.
    void for_each_hydrant(const store::Selection& selection,
                          const std::function<void(const registry::Asset&)>& take) const;

    std::vector<registry::Asset> overdue(const store::Selection& selection) const;

private:
    const Workspace& workspace_;
};

}  // namespace didban::services
