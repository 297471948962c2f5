#include "services/dispatch/hospitals.hpp"

#include "dispatch/phrases.hpp"
#include "dispatch/recommendation/advice.hpp"
#include "services/ingest/pipeline.hpp"
#include "services/registry/registry_service.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

/// A mark that nobody lifts must not keep patients away for ever.
constexpr Duration longest_full = std::chrono::days(7);

/// Raises an alert for each unit that has been told to take its patient there, and has not yet arrived.
void alert_units_bound_for(const dispatch::Hospital& hospital, IngestTransaction& transaction, Time now) {
    for (const dispatch::Assignment& assignment :
         transaction.store().incidents().assignments_since(latest_time)) {
        if (!assignment.hospital || assignment.hospital->code != hospital.code ||
            assignment.progress().state == "at_hospital") {
            continue;
        }
        const Bilingual number = dispatch::numeral(static_cast<double>(assignment.incident));
        fleet::Event alert = fleet::unit_event(
            transaction.fleet().unit(assignment.unit), now, "destination_full",
            dispatch::phrase("destination_full", {number, {hospital.title(), hospital.title()}}),
            assignment.hospital->position);
        alert.subject = number.en;
        alert.alert = true;
        transaction.store().fleet_repository().add_event(alert);
    }
}

}  // namespace

HospitalChoice find_hospital(const Workspace& workspace, const std::string& code, Time now) {
    const registry::Asset asset =
        RegistryService(workspace, "").find({code, registry::AssetLayer::hospitals});
    registry::check_not_retired(asset);
    const std::optional<Position> position = registry::anchor_of(asset.geometry);
    if (!position) {
        throw Conflict(fmt::format("the hospital {} has no place on the map", printable(asset.code)));
    }
    HospitalChoice choice{{asset.code, to_text(lookup(asset.fields, "name")), *position}};
    const Bilingual title{choice.hospital.title(), choice.hospital.title()};
    if (dispatch::full_until(asset, now)) {
        choice.warnings.push_back(dispatch::phrase("chosen_is_full", {title}));
    }
    if (lookup(asset.fields, "emergency") == Value(false)) {
        choice.warnings.push_back(dispatch::phrase("chosen_takes_no_emergencies", {title}));
    }
    return choice;
}

Properties mark_hospital_full(const Workspace& workspace, Pipeline& pipeline, const std::string& code,
                              std::optional<Time> until, const registry::Stamp& stamp) {
    if (until && (*until <= stamp.time || *until > stamp.time + longest_full)) {
        refuse("a hospital can be marked as full until a time within the next 7 days");
    }
    std::optional<Time> before;
    const registry::Asset asset =
        RegistryService(workspace, stamp.actor)
            .edit({code, registry::AssetLayer::hospitals}, [&](const registry::Asset& stored) {
                before = dispatch::full_until(stored, stamp.time);
                return registry::AssetEdit{{{"full_until", value_or_null(until)}}};
            });
    const dispatch::Hospital hospital{asset.code, to_text(lookup(asset.fields, "name"))};
    if (before != until) {
        const Bilingual title{hospital.title(), hospital.title()};
        const Bilingual message =
            until ? dispatch::phrase("hospital_full", {title, dispatch::duration_phrase(*until - stamp.time)})
                  : dispatch::phrase("hospital_reopened", {title});
        pipeline.commit_urgently(stamp.time, [&](IngestTransaction& transaction) {
            transaction.store().fleet_repository().add_event(
                {stamp.time, until ? "hospital_full" : "hospital_reopened", "", asset.code, false, message,
                 registry::anchor_of(asset.geometry)});
            if (!before) {
                alert_units_bound_for(hospital, transaction, stamp.time);
            }
        });
    }
    return {{"code", asset.code},
            {"name", text_or_null(hospital.name)},
            {"full_until", lookup(asset.fields, "full_until")}};
}

}  // namespace didban::services
