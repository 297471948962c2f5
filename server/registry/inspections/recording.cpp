#include "registry/inspections/recording.hpp"

#include <algorithm>
#include <set>

#include "codes/calendar.hpp"
#include "registry/fields.hpp"
#include "registry/inspections/inspection_time.hpp"
#include "registry/lookup.hpp"
#include "util/hash.hpp"
#include "util/json_writer.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::registry {
namespace {

constexpr std::size_t longest_inspection_id = 100;

/// The history of a hydrant names the source of each change with one of these, or else a person.
constexpr std::string_view inspection_actor = "inspection by ";
constexpr std::string_view import_actor = "import ";

void check_members(const Properties& request) {
    static const std::vector<std::string> known{"id",     "code", "state", "flow_lpm", "pressure_bar",
                                                "remark", "time", "sent",  "after",    "made_by"};
    for (const auto& [name, value] : request) {
        if (std::ranges::find(known, name) == known.end()) {
            refuse("'{}' is not a member of an inspection; {}", printable(name), suggest(name, known));
        }
    }
    if (is_null(lookup(request, "code"))) {
        refuse("the code is missing");
    }
}

Properties read_findings(const Properties& request, const Standards& standards) {
    Properties findings;
    for (const Field& field : asset_schema(AssetLayer::hydrants).fields) {
        if (Value value = check_field(field, lookup(request, field.name), standards); !is_null(value)) {
            findings.emplace_back(field.name, std::move(value));
        }
    }
    if (is_null(lookup(findings, "state"))) {
        refuse("an inspection needs the state in_service or out_of_service");
    }
    return findings;
}

std::optional<Time> read_time(const Properties& request, const std::string& name,
                              const Standards& standards) {
    const Value& typed = lookup(request, name);
    // A phone's clock may show any year, and a typed time may not.
    if (const std::optional<Time> exact = parse_rfc3339(to_text(typed))) {
        return exact;
    }
    const Value checked = check_field({name, FieldType::time}, typed, standards);
    return is_null(checked) ? std::nullopt : std::optional(std::get<Time>(checked));
}

/// A phone may be handed on before it has sent its inspections. The sender can claim any name, so the account
/// that really sent the inspection is always kept too.
std::string inspector_of(const Properties& request, const std::string& sender) {
    const std::string maker = printable(to_text(lookup(request, "made_by")));
    return maker.empty() || maker == sender ? sender : fmt::format("{} ({})", maker, sender);
}

/// Without an id, two inspections are the same if all that they say is the same.
std::string id_of(const Properties& request, const Inspection& inspection, std::optional<Time> given_time) {
    std::string id = to_text(lookup(request, "id"));
    if (id.size() > longest_inspection_id || printable(id, longest_inspection_id) != id) {
        refuse("the id must be plain text of at most {} bytes", longest_inspection_id);
    }
    if (!id.empty()) {
        return id;
    }
    return fmt::format("{}-{:016x}", epoch_ms(given_time.value_or(inspection.received)),
                       stable_hash(inspection.code + inspection.inspector + to_json(inspection.findings) +
                                   inspection.remark));
}

/// Returns the fields that a later inspection measured, or that a person has edited since. An import does not
/// count, because its file may be of any age.
std::set<std::string> fields_known_later(const Inspection& inspection, AssetStore& assets) {
    std::set<std::string> fields;
    assets.inspections().for_each({inspection.code}, {inspection.time + Duration(1)},
                                  [&](const Inspection& later) {
                                      for (const auto& [name, value] : later.findings) {
                                          fields.insert(name);
                                      }
                                      return true;
                                  });
    for (const AssetChange& change : assets.history(AssetLayer::hydrants, inspection.code)) {
        const std::string& actor = change.stamp.actor;
        if (change.stamp.time > inspection.time && !actor.starts_with(inspection_actor) &&
            !actor.starts_with(import_actor)) {
            fields.insert(change.field);
        }
    }
    return fields;
}

/// Returns true if a file or an edit has recorded a later visit, which the list of inspections does not have.
bool has_later_unlisted_visit(const Asset& hydrant, const Inspection& inspection, AssetStore& assets) {
    const std::optional<Time> inspected = last_inspected(hydrant);
    if (!inspected || *inspected <= inspection.time || *inspected > inspection.received) {
        return false;
    }
    bool is_listed = false;
    assets.inspections().for_each({hydrant.code}, {*inspected}, [&](const Inspection&) {
        is_listed = true;
        return false;
    });
    return !is_listed;
}

/// Returns true if the hydrant took the inspection's state.
bool apply_inspection(const Inspection& inspection, Asset& hydrant, AssetStore& assets) {
    if (hydrant.retired || has_later_unlisted_visit(hydrant, inspection, assets)) {
        return false;
    }
    const std::set<std::string> newer = fields_known_later(inspection, assets);
    for (const auto& [name, value] : inspection.findings) {
        if (!newer.contains(name)) {
            assign(hydrant.fields, name, value);
        }
    }
    // A date in the future is a mistake, and would keep the hydrant from ever being overdue.
    const std::optional<Time> inspected = last_inspected(hydrant);
    if (inspected < inspection.time || inspected > inspection.received) {
        assign(hydrant.fields, "inspected", inspection.time);
    }
    assets.save(hydrant, {inspection.received, std::string(inspection_actor) + inspection.inspector});
    return !newer.contains("state");
}

}  // namespace

RecordedInspection record_inspection(const Properties& request, AssetStore& assets,
                                     const Standards& standards, const Stamp& stamp) {
    check_members(request);
    Inspection inspection{.received = stamp.time,
                          .inspector = inspector_of(request, stamp.actor),
                          .findings = read_findings(request, standards),
                          .remark = to_text(check_field({"remark"}, lookup(request, "remark"), standards))};
    const SenderTimes times{read_time(request, "time", standards), read_time(request, "sent", standards),
                            read_time(request, "after", standards)};
    Asset hydrant = look_up(assets, standards, to_text(lookup(request, "code")), AssetLayer::hydrants);
    inspection.code = hydrant.code;
    inspection.id = id_of(request, inspection, times.time);
    if (std::optional<Inspection> stored = assets.inspections().find(inspection.id)) {
        if (stored->code != inspection.code || stored->findings != inspection.findings ||
            stored->remark != inspection.remark) {
            throw Conflict(fmt::format("another inspection has the id '{}'", inspection.id));
        }
        return {std::move(*stored), std::move(hydrant), false};
    }
    const InspectionTime decided = decide_inspection_time(times, stamp.time);
    inspection.time = decided.time;
    inspection.time_source = decided.source;
    inspection.applied = apply_inspection(inspection, hydrant, assets);
    assets.inspections().add(inspection);
    return {std::move(inspection), std::move(hydrant)};
}

}  // namespace didban::registry
