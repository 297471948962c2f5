#pragma once

#include <cpl_error.h>
#include <ogr_spatialref.h>

#include <string>
#include <string_view>
#include <vector>

// Only for this folder's .cpp files: GDAL's headers are slow to compile.
namespace didban::files {

/// Registers the drivers, and keeps PROJ off the network. Any thread may call it, any number of times.
void start_gdal();

/// While it lives, what GDAL reports on this thread is kept here and not printed.
class GdalErrors {
public:
    GdalErrors();
    ~GdalErrors();
    GdalErrors(const GdalErrors&) = delete;
    GdalErrors& operator=(const GdalErrors&) = delete;

    bool failed() const { return !failure_.empty(); }

    /// The first failure, which is usually the cause of the rest.
    std::string reason() const { return failed() ? failure_ : "GDAL gave no reason"; }

    /// The first few different ones.
    const std::vector<std::string>& warnings() const { return warnings_; }

    void clear();

private:
    static void CPL_STDCALL keep(CPLErr level, CPLErrorNum number, const char* message);

    std::string failure_;
    std::vector<std::string> warnings_;
};

/// Like every system made here, it has east as x and north as y.
OGRSpatialReference wgs84();

bool is_wgs84(const OGRSpatialReference& crs);

/// Reads "EPSG:32639" or the number alone in any digits, a PROJ string, WKT, or the name of a .prj file.
/// Throws InputError.
OGRSpatialReference parse_crs(std::string_view typed);

}  // namespace didban::files
