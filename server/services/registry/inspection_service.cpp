#include "services/registry/inspection_service.hpp"

#include "layers/inspections.hpp"

namespace didban::services {

registry::RecordedInspection InspectionService::record(const Properties& request,
                                                       const std::string& inspector) const {
    // The clock is read before the wait for the store, because the phone's clock is compared with it.
    const registry::Stamp stamp{clock_now(), inspector};
    store::Store store = workspace_.open_store();
    registry::RecordedInspection recorded;
    store.write([&] {
        recorded = registry::record_inspection(request, store.assets(), workspace_.standards, stamp);
    });
    return recorded;
}

std::vector<registry::Inspection> InspectionService::list(const store::Selection& selection,
                                                          std::size_t most) const {
    store::Store store = workspace_.open_store();
    std::vector<registry::Inspection> found;
    store.read([&] {
        layers::for_each_inspection(workspace_.context(store), selection,
                                    [&](const registry::Inspection& inspection) {
                                        found.push_back(inspection);
                                        return found.size() < most;
                                    });
    });
    return found;
}

void InspectionService::for_each_hydrant(const store::Selection& selection,
                                         const std::function<void(const registry::Asset&)>& take) const {
    store::Store store = workspace_.open_store();
    store.read([&] { layers::for_each_hydrant(workspace_.context(store), selection, take); });
}

std::vector<registry::Asset> InspectionService::overdue(const store::Selection& selection) const {
    store::Store store = workspace_.open_store();
    std::vector<registry::Asset> found;
    store.read([&] {
        found = layers::overdue_hydrants(workspace_.context(store), selection,
                                         workspace_.settings.inspection_interval);
    });
    return found;
}

}  // namespace didban::services
