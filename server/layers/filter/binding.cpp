#include "layers/filter/binding.hpp"

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

enum class OperandType { text, number, boolean, time, geometry };

const char* describe_type(OperandType type) {
    constexpr std::array names{"text", "a number", "true or false", "a time", "a geometry"};
    return names.at(static_cast<std::size_t>(type));
}

/// An exact name wins. Otherwise letter case and the spelling of Persian letters do not matter.
std::size_t find_column(const std::string& name, const LayerSchema& schema) {
    const auto plain = [](const std::string& text) { return fold_case(normalize(text)); };
    auto found = std::ranges::find(schema.fields, name, &Field::name);
    if (found == schema.fields.end()) {
        found = std::ranges::find(schema.fields, plain(name),
                                  [&](const Field& field) { return plain(field.name); });
    }
    if (found == schema.fields.end()) {
        std::vector<std::string> names{geometry_property};
        std::ranges::transform(schema.fields, std::back_inserter(names), &Field::name);
        refuse("'{}' is not a field of {}; {}", printable(name), schema.name, suggest(name, names));
    }
    return found - schema.fields.begin();
}

OperandType type_of_field(FieldType type) {
    switch (type) {
        case FieldType::text: return OperandType::text;
        case FieldType::boolean: return OperandType::boolean;
        case FieldType::time: return OperandType::time;
        default: return OperandType::number;
    }
}

OperandType type_of_literal(const FilterValue& value) {
    if (std::holds_alternative<std::string>(value)) {
        return OperandType::text;
    }
    if (std::holds_alternative<bool>(value)) {
        return OperandType::boolean;
    }
    return std::holds_alternative<Period>(value) ? OperandType::time : OperandType::number;
}

OperandType bind_operand(FilterOperand& operand, const LayerSchema& schema) {
    OperandType type = OperandType::geometry;
    if (operand.kind == FilterOperand::literal) {
        type = type_of_literal(operand.value);
    } else if (operand.kind == FilterOperand::property && operand.name != geometry_property) {
        operand.column = find_column(operand.name, schema);
        type = type_of_field(schema.fields[*operand.column].type);
    }
    if ((operand.ignores_case || operand.ignores_accents) && type != OperandType::text) {
        refuse("{} is {}, and here the filter needs {}", printable(operand.name), describe_type(type),
               "text");
    }
    return type;
}

/// Returns true if `operand` can stand for a value of another type. The operator's own columns hold dates as
/// text, and numbers too if they came from a CSV file. Many files write true and false as 1 and 0.
bool convert_operand(FilterOperand& operand, OperandType type, OperandType wanted) {
    if (operand.kind == FilterOperand::property) {
        return (type == OperandType::text && wanted != OperandType::geometry) ||
               (type == OperandType::number && wanted == OperandType::boolean);
    }
    if (wanted == OperandType::time && type == OperandType::text) {
        const TypedTime time = parse_time(std::get<std::string>(operand.value));
        operand.value = Period{time.time, time.end};
        return true;
    }
    return false;
}

void bind_comparison(FilterOperand& left, FilterOperand& right, const LayerSchema& schema) {
    const OperandType left_type = bind_operand(left, schema);
    const OperandType right_type = bind_operand(right, schema);
    const bool is_same_type = left_type == right_type && left_type != OperandType::geometry;
    if (!is_same_type && !convert_operand(left, left_type, right_type) &&
        !convert_operand(right, right_type, left_type)) {
        refuse("{} is {}, so it cannot be compared with {}, which is {}", printable(left.name),
               describe_type(left_type), printable(right.name), describe_type(right_type));
    }
}

void bind_operands_of_type(FilterExpression& filter, OperandType wanted, const LayerSchema& schema) {
    for (FilterOperand& operand : filter.operands) {
        if (const OperandType type = bind_operand(operand, schema); type != wanted) {
            refuse("{} is {}, and here the filter needs {}", printable(operand.name), describe_type(type),
                   describe_type(wanted));
        }
    }
}

}  // namespace

void bind_filter(FilterExpression& filter, const LayerSchema& schema) {
    for (FilterExpression& part : filter.parts) {
        bind_filter(part, schema);
    }
    if (filter.kind == FilterExpression::like) {
        bind_operands_of_type(filter, OperandType::text, schema);
    } else if (filter.kind == FilterExpression::intersects) {
        bind_operands_of_type(filter, OperandType::geometry, schema);
    } else if (filter.kind == FilterExpression::is_null) {
        bind_operand(filter.operands.front(), schema);
    } else if (!filter.operands.empty()) {
        bind_comparison(filter.operands.front(), filter.operands.back(), schema);
    }
}

}  // namespace didban::layers
