#pragma once

#include <cpl_error.h>
#include <ogr_spatialref.h>

#include <string>
#include <string_view>
#include <vector>

// Include this file only in the .cpp files of this folder, because GDAL's headers are slow to compile.
namespace didban::files {

/// Registers the drivers, and keeps PROJ off the network. Any thread may call it, any number of times.
void start_gdal();

/// While this object exists, it collects the messages that GDAL would print on this thread.
class GdalErrors {
public:
    GdalErrors();
    ~GdalErrors();
    GdalErrors(const GdalErrors&) = delete;
    GdalErrors& operator=(const GdalErrors&) = delete;

    bool failed() const { return !failure_.empty(); }

    /// Returns the first failure, which is usually the cause of the rest.
    std::string reason() const { return failed() ? failure_ : "GDAL gave no reason"; }

    /// Returns the first few different warnings.
    const std::vector<std::string>& warnings() const { return warnings_; }

    void clear();

private:
    static void CPL_STDCALL keep(CPLErr level, CPLErrorNum number, const char* message);

    std::string failure_;
    std::vector<std::string> warnings_;
};

/// Returns WGS 84. In every system that is made here, x points east and y points north.
OGRSpatialReference wgs84();

bool is_wgs84(const OGRSpatialReference& crs);

/// Reads "EPSG:32639" or the number alone in any digits, a PROJ string, WKT, or the name of a .prj file.
/// Throws InputError.
OGRSpatialReference parse_crs(std::string_view typed);

/// Does the same for text from a file or an upload, which must not make the program open another file.
OGRSpatialReference parse_untrusted_crs(std::string_view typed);

/// Returns true if the definition of a coordinate system refers to a file, such as a grid of shifts.
bool names_a_file(std::string_view definition);

/// Throws InputError if the text holds such a definition. Call it before GDAL reads the text.
void refuse_if_it_names_a_file(std::string_view text);

}  // namespace didban::files
