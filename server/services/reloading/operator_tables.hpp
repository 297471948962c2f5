#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "codes/standards.hpp"

namespace didban::services {

/// One [[mapping]] section. Its text has a fixed layout, so comments and spaces do not count as changes.
struct MappingText {
    std::string topic;
    std::string toml;

    bool operator==(const MappingText&) const = default;
};

/// All that an operator can change while the server runs.
struct OperatorTables {
    TableTexts tables;
    std::vector<MappingText> mappings;

    bool operator==(const OperatorTables&) const = default;
};

/// Returns the mappings in a text of settings, without those whose topic an earlier one has. Throws
/// InputError that names `source` and the line.
std::vector<MappingText> split_mappings(std::string_view settings, std::string_view source);
std::string join_mappings(const std::vector<MappingText>& mappings);

/// Returns the standards with these tables. Throws InputError unless the protocol can be read, and the cells
/// are sound in each table that differs from `before`.
Standards checked_standards(Edition edition, const TableTexts& tables, const TableTexts& before);

struct SoundTables {
    TableTexts tables;
    /// Why each file that was left out cannot be used.
    std::vector<std::string> problems;
};

/// Returns the tables that `read` gives by their names. For one that cannot be used, it keeps that of
/// `earlier`. `read` returns nothing if there is no file, and may throw InputError.
SoundTables newest_sound_tables(Edition edition, TableTexts earlier,
                                const std::function<std::optional<std::string>(const std::string&)>& read);

std::filesystem::path table_file(const std::filesystem::path& folder, const std::string& name);

/// Replaces the file, and makes its folder, unless it holds that text already.
void write_if_changed(const std::filesystem::path& file, const std::string& text);

}  // namespace didban::services
