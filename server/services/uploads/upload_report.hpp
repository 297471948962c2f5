#pragma once

#include <string>
#include <utility>
#include <vector>

#include "files/import/table.hpp"
#include "util/json_writer.hpp"

namespace didban::services {

using NamedCounts = std::vector<std::pair<std::string, std::size_t>>;

/// Collects GeoJSON features to show on a map. Of a large file it keeps every second, fourth or later one, so
/// that the sample still covers the whole file.
class PreviewFeatures {
public:
    static constexpr std::size_t most_features = 5000;

    void add(const Geometry& geometry, const Properties& properties);

    /// Writes a FeatureCollection, with the number and the bounding box of all that was added.
    void write(JsonWriter& json) const;

private:
    std::vector<std::string> features_;
    std::size_t count_ = 0;
    std::size_t step_ = 1;
    Box bounds_;
};

/// What an import did, or what a dry run would do.
struct UploadReport {
    static constexpr std::size_t most_bad_rows = 5000;

    std::string layer;
    bool is_imported = false;
    /// Two imports with the same digest have the same outcome.
    std::string digest;
    NamedCounts counts;
    /// How the file was understood. It has no records.
    files::Table table;
    std::vector<files::BadRow> bad;
    PreviewFeatures preview;

    std::string json() const;
};

/// Writes the members that say which sheet was read, and which column became which field.
void write_columns(JsonWriter& json, const files::Table& table);

}  // namespace didban::services
