#include "services/ingest/shared_crew.hpp"

#include "codes/persian.hpp"
#include "fleet/events/event_detector.hpp"
#include "registry/person.hpp"
#include "store/history/history_reader.hpp"
#include "util/text.hpp"

namespace didban::services {

void warn_of_shared_crew(store::Store& store, const fleet::Unit& unit, Time changed_from) {
    fleet::FleetRepository& repository = store.fleet_repository();
    const std::string before = repository.statuses().last_before(unit.id, changed_from).crew.value_or("");
    const std::string crew = repository.statuses().last_before(unit.id, latest_time).crew.value_or("");
    // Many trackers repeat their crew with every status, and that must not read the whole fleet.
    if (crew.empty() || crew == before) {
        return;
    }
    for (const auto& [other, status] : store.history().current_statuses()) {
        if (other == unit.id || !status.crew) {
            continue;
        }
        for (const std::string_view code : split(crew, ';')) {
            const std::string number = registry::personnel_number(code);
            if (status.crew->find(number) == std::string::npos || before.find(number) != std::string::npos) {
                continue;
            }
            const std::string other_code = store.history().unit_code(other);
            const std::optional<registry::Asset> asset =
                store.assets().find(registry::AssetLayer::units, other_code);
            if (asset && asset->retired) {
                continue;
            }
            const Bilingual what{
                fmt::format("حضور {} را ثبت کرد که جزو پرسنل {} هم هست",
                            isolate_left_to_right(persian_digits(code)), isolate_left_to_right(other_code)),
                fmt::format("has signed on {}, who is also signed on to {}", code, other_code)};
            fleet::Event event = fleet::unit_event(unit, changed_from, "crew_shared", what, std::nullopt);
            event.subject = code;
            repository.add_event(event);
        }
    }
}

}  // namespace didban::services
