#include "layers/fields.hpp"

#include <algorithm>

#include "codes/code.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

const Field& part_field(std::string_view name) {
    static const std::vector<Field> parts{
        {"province", text, "Fire codes: the province's letters"},
        {"province_name", text, "The province in Persian"},
        {"municipality", text, "Fire codes: the municipality's three digits"},
        {"municipality_name", text, "The municipality in Persian, where its table is loaded"},
        {"class", text, "Fire codes: the class of vehicle or hydrant"},
        {"class_name", text, "The class in Persian, where its table is loaded"},
        {"number", integer, "Fire codes: the running number"},
        {"mounting", text, "pillar or underground"},
        {"outlets_2_5_inch", integer, "The number of 2.5-inch outlets"},
        {"outlets_4_inch", integer, "The number of 4-inch outlets"},
        {"special_wrench", boolean, "Whether the hydrant needs the special wrench"},
        {"region", text, "EMS codes: the region's letters"},
        {"region_name", text, "The region's seat in Persian"},
        {"zone", integer, "EMS codes: the zone"},
        {"base", integer, "EMS codes: the base; 0 for buses, boats and aircraft"},
        {"centre_name", text, "The zone's EMS centre in Persian"},
        {"unit_type", text,
         "EMS codes: ambulance, ambulance_physician, motorcycle, bus, boat, aircraft and so on"},
        {"mmsi_type", text, "What the MMSI stands for: ship, coast, aid_to_navigation, sart and so on"},
        {"mid", integer, "The country digits of the MMSI"},
        {"foreign", boolean, "Whether the MMSI belongs to another country"},
    };
    return parts.at(std::ranges::find(parts, name, &Field::name) - parts.begin());
}

/// Converts a value to its column's type. An extra column has one type, although files of different kinds may
/// have filled it.
Value as_type(const Value& value, FieldType type) {
    if (const auto* whole = std::get_if<std::int64_t>(&value); whole != nullptr && type == real) {
        return static_cast<double>(*whole);
    }
    return type == text && !is_null(value) ? Value(to_text(value)) : value;
}

}  // namespace

std::vector<Field> code_fields(std::initializer_list<std::string_view> parts) {
    std::vector<Field> fields{
        {"code", text, "The canonical national code, or a device's identifier"},
        {"kind", text, "The kind of code, or device for an identifier that is no code"}};
    std::ranges::transform(parts, std::back_inserter(fields), part_field);
    return fields;
}

const std::vector<Field>& unit_code_fields() {
    static const std::vector<Field> fields =
        code_fields({"province", "municipality", "class", "number", "region", "zone", "base", "unit_type"});
    return fields;
}

std::vector<Value> code_values(const std::vector<Field>& fields, const std::string& code,
                               const Standards& standards) {
    const registry::Identity identity = registry::identify(code, standards);
    std::vector<Value> values{code, std::string(identity.kind())};
    for (const Field& field : std::span(fields).subspan(values.size())) {
        values.push_back(identity.code ? lookup(identity.code->parts, field.name) : Value());
    }
    return values;
}

const std::vector<Field>& fix_fields() {
    static const std::vector<Field> fields{{"time", time, "When the position was taken"},
                                           {"speed", real, "km/h"},
                                           {"heading", real, "Degrees clockwise from north"},
                                           {"altitude", real, "Metres"},
                                           {"accuracy", real, "Metres, as the tracker reckons it"}};
    return fields;
}

void add_fix_values(const std::optional<fleet::Fix>& fix, std::vector<Value>& values) {
    if (!fix) {
        values.resize(values.size() + fix_fields().size());
        return;
    }
    values.emplace_back(fix->time);
    for (const fleet::Reading measure : {fix->speed_kmh, fix->heading, fix->altitude_m, fix->accuracy_m}) {
        values.push_back(value_or_null(measure.value()));
    }
}

std::vector<Field> telemetry_fields() {
    return {{"ignition", boolean, "Whether the ignition is on, if the tracker says"},
            {"battery", integer, "The tracker's battery in percent, if it says"}};
}

void add_telemetry_values(const fleet::Telemetry& telemetry, std::vector<Value>& values) {
    values.push_back(value_or_null(telemetry.ignition));
    values.push_back(telemetry.battery_percent ? Value(std::int64_t{*telemetry.battery_percent}) : Value());
}

std::vector<Field> operator+(std::vector<Field> left, const std::vector<Field>& right) {
    left.insert(left.end(), right.begin(), right.end());
    return left;
}

ExtraColumns::ExtraColumns(const LayerSchema& declared, registry::AssetStore& assets,
                           registry::AssetLayer layer)
    : schema_(declared), columns_(assets.extra_fields(layer)) {
    for (Field field : columns_) {
        // GIS formats ignore letter case in field names.
        const auto is_taken = [&](const Field& other) {
            return ascii_lower(other.name) == ascii_lower(field.name);
        };
        while (std::ranges::any_of(schema_.fields, is_taken)) {
            field.name += '_';
        }
        schema_.fields.push_back(field);
    }
}

std::vector<std::pair<std::string, std::string>> ExtraColumns::served_and_stored_names() const {
    std::vector<std::pair<std::string, std::string>> names;
    for (const Field& served : std::span(schema_.fields).last(columns_.size())) {
        names.emplace_back(served.name, columns_[names.size()].name);
    }
    return names;
}

void ExtraColumns::add_values(const registry::Asset& asset, std::vector<Value>& values) const {
    for (const Field& column : columns_) {
        values.push_back(as_type(lookup(asset.extra, column.name), column.type));
    }
}

}  // namespace didban::layers
