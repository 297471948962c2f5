#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "codes/standards.hpp"
#include "fleet/position/fix.hpp"
#include "geo/feature.hpp"
#include "registry/asset_store.hpp"

namespace didban::layers {

/// Returns the fields `code` and `kind`, followed by a field for each of the named parts of a code.
std::vector<Field> code_fields(std::initializer_list<std::string_view> parts);

/// Returns the fields of a unit's code that every fix and track repeats.
const std::vector<Field>& unit_code_fields();

/// Returns the values of code_fields() for a code or a device identifier.
std::vector<Value> code_values(const std::vector<Field>& fields, const std::string& code,
                               const Standards& standards);

/// Returns the fields of a fix: time, speed, heading, altitude and accuracy.
const std::vector<Field>& fix_fields();
void add_fix_values(const std::optional<fleet::Fix>& fix, std::vector<Value>& values);

/// Returns the fields `ignition` and `battery`.
std::vector<Field> telemetry_fields();
void add_telemetry_values(const fleet::Telemetry& telemetry, std::vector<Value>& values);

std::vector<Field> operator+(std::vector<Field> left, const std::vector<Field>& right);

/// The operator's own columns, which follow a layer's declared fields.
class ExtraColumns {
public:
    ExtraColumns(const LayerSchema& declared, registry::AssetStore& assets, registry::AssetLayer layer);

    /// Returns the declared schema with the extra columns added. An extra column is renamed if its name is
    /// taken.
    const LayerSchema& schema() const { return schema_; }

    /// Returns, for each extra column, its name in schema() and then its name in the registry.
    std::vector<std::pair<std::string, std::string>> served_and_stored_names() const;

    void add_values(const registry::Asset& asset, std::vector<Value>& values) const;

private:
    LayerSchema schema_;
    std::vector<Field> columns_;
};

}  // namespace didban::layers
