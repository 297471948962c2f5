#pragma once

#include <memory>

#include "files/readers/table_file.hpp"

class OGRGeometry;
class OGRSpatialReference;

namespace didban::files {

/// Gives rows their place in WGS 84, in the kind of geometry that their layer needs.
class Locator {
public:
    explicit Locator(const ReadOptions& options);
    ~Locator();

    /// From a feature's geometry, in the file's own system if it states one. Sets the record's geometry or
    /// its fault. Throws InputError only if the system must be given.
    void locate(Table& table, Record& record, const OGRGeometry& geometry,
                const OGRSpatialReference* file_crs);

    /// From the columns, for rows that have no geometry yet.
    void locate_by_columns(Table& table);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace didban::files
