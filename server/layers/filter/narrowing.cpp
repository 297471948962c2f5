#include "layers/filter/narrowing.hpp"

namespace didban::layers {
namespace {

/// Calls `take` for each condition that must hold for the whole filter to hold.
void for_each_demand(const FilterExpression& filter,
                     const std::function<void(const FilterExpression&)>& take) {
    if (filter.kind != FilterExpression::all_of) {
        take(filter);
        return;
    }
    for (const FilterExpression& part : filter.parts) {
        for_each_demand(part, take);
    }
}

bool is_plain_property(const FilterOperand& operand, std::string_view name) {
    return operand.kind == FilterOperand::property && operand.name == name && !operand.ignores_case &&
           !operand.ignores_accents;
}

/// Returns what the condition compares the property with, or null if it is not about that property.
const FilterOperand* compared_with(const FilterExpression& condition, std::string_view name) {
    if (condition.operands.size() != 2) {
        return nullptr;
    }
    if (is_plain_property(condition.operands[0], name)) {
        return &condition.operands[1];
    }
    return is_plain_property(condition.operands[1], name) ? &condition.operands.front() : nullptr;
}

/// Returns the only codes that pass the condition, or none if any code may.
std::vector<std::string> demanded_codes(const FilterExpression& condition) {
    std::vector<std::string> codes;
    const bool is_list = condition.kind == FilterExpression::any_of;
    for (const FilterExpression& part : is_list ? std::span(condition.parts) : std::span(&condition, 1)) {
        const FilterOperand* other = compared_with(part, "code");
        if (part.kind != FilterExpression::equal || other == nullptr || other->ignores_case ||
            other->ignores_accents || !std::holds_alternative<std::string>(other->value)) {
            return {};
        }
        codes.push_back(std::get<std::string>(other->value));
    }
    std::ranges::sort(codes);
    codes.erase(std::ranges::unique(codes).begin(), codes.end());
    return codes;
}

}  // namespace

void narrow_place_and_codes(const FilterExpression& filter, store::Selection& selection) {
    for_each_demand(filter, [&](const FilterExpression& demand) {
        const FilterOperand* place = compared_with(demand, geometry_property);
        if (!selection.box && place != nullptr && place->geometry) {
            selection.box = place->geometry->bounds();
        }
        if (selection.codes.empty()) {
            selection.codes = demanded_codes(demand);
        }
    });
}

void narrow_period(const FilterExpression& filter, std::string_view name, Period& period) {
    for_each_demand(filter, [&](const FilterExpression& demand) {
        const FilterOperand* other = compared_with(demand, name);
        const auto* time = other != nullptr ? std::get_if<Period>(&other->value) : nullptr;
        if (time == nullptr) {
            return;
        }
        // The other comparisons are "less" and "less or equal", so the side of the time says which end it is.
        const bool is_start = other == &demand.operands.front();
        if (demand.kind == FilterExpression::equal || is_start) {
            period.from = std::max(period.from, time->from);
        }
        if (demand.kind == FilterExpression::equal || !is_start) {
            period.to = std::min(period.to, time->to);
        }
    });
}

}  // namespace didban::layers
