#include "dispatch/recommendation/readiness.hpp"

#include "codes/terms.hpp"
#include "dispatch/phrases.hpp"
#include "fleet/events/event_detector.hpp"
#include "util/text.hpp"

namespace didban::dispatch {
namespace {

/// Finds a unit by its code or by one of its devices, as a dispatch does. Returns null if there is none.
const UnitState* find_typed_unit(const AdviceContext& context, const std::vector<UnitState>& units,
                                 const std::string& typed) {
    const auto with_code = [&](const std::string& code) {
        const auto found =
            std::ranges::find_if(units, [&](const UnitState& unit) { return unit.capability->code == code; });
        return found == units.end() ? nullptr : &*found;
    };
    const std::string key = registry::identify(typed, context.standards).key;
    const UnitState* unit = with_code(key);
    if (unit == nullptr || !unit->capability->is_registered) {
        for (const registry::Binding& binding : context.assets.bindings()) {
            if (binding.device == key && binding.period.contains(context.now)) {
                return with_code(binding.unit);
            }
        }
    }
    return unit;
}

std::vector<Readiness::Warning> warnings_about(const AdviceContext& context, const UnitState& unit,
                                               std::int64_t its_incident) {
    const Bilingual code = fleet::code_phrase(unit.capability->code);
    std::vector<Readiness::Warning> warnings;
    const auto warn = [&](const std::string& reason, std::initializer_list<Bilingual> values) {
        warnings.push_back({reason, phrase("unit_" + reason, values)});
    };
    const Responder responder = responder_of(
        unit, [] { return std::optional<Position>(); }, context.rules, context.now);
    if (its_incident != 0) {
        warn("on_incident", {code, numeral(static_cast<double>(its_incident))});
    }
    if (unit.status == "out_of_service") {
        warn("out_of_service", {code});
    } else if (unit.status == "transporting") {
        warn("has_patient", {code});
    } else if (!responder.is_free && its_incident == 0) {
        warn("busy", {code, term("status", unit.status)});
    }
    if (!responder.age) {
        warn("no_position", {code});
    } else if (responder.position_source != Responder::trusted) {
        warn("stale", {code, duration_phrase(std::max<Duration>(*responder.age, std::chrono::minutes(1)))});
    }
    return warnings;
}

}  // namespace

std::vector<Readiness> check_readiness(const AdviceContext& context, const std::vector<UnitState>& units,
                                       const std::vector<std::string>& typed_codes, std::int64_t incident) {
    const std::vector<Assignment> under_way = context.incidents.assignments_since(latest_time);
    std::vector<Readiness> checked;
    for (const std::string& typed : typed_codes) {
        Readiness& readiness = checked.emplace_back(Readiness{typed});
        const UnitState* unit = find_typed_unit(context, units, typed);
        if (unit == nullptr) {
            readiness.warnings.push_back(
                {"unknown_unit", phrase("unit_unknown_unit", {fleet::code_phrase(printable(typed))})});
            continue;
        }
        readiness.code = unit->capability->code;
        readiness.name = unit->capability->name;
        readiness.status = unit->status;
        if (const auto found = std::ranges::find(under_way, unit->id, &Assignment::unit);
            found != under_way.end()) {
            readiness.incident = found->incident;
        }
        if (incident == 0 || readiness.incident != incident) {
            readiness.warnings = warnings_about(context, *unit, readiness.incident);
        }
    }
    return checked;
}

}  // namespace didban::dispatch
