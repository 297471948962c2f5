#include "files/gdal.hpp"

#include <gdal.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <array>
#include <mutex>

#include "codes/persian.hpp"
#include "util/error.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::files {

void start_gdal() {
    static std::once_flag once;
    std::call_once(once, [] {
        GDALAllRegister();
        OSRSetPROJEnableNetwork(FALSE);
    });
}

GdalErrors::GdalErrors() {
    CPLPushErrorHandlerEx(keep, this);
}

GdalErrors::~GdalErrors() {
    CPLPopErrorHandler();
}

void GdalErrors::clear() {
    failure_.clear();
    warnings_.clear();
}

void GdalErrors::keep(CPLErr level, CPLErrorNum /*number*/, const char* message) {
    constexpr std::size_t most_warnings = 10;
    auto& self = *static_cast<GdalErrors*>(CPLGetErrorHandlerUserData());
    std::string text = printable(trim(message), 400);
    if (level >= CE_Failure && !self.failed()) {
        self.failure_ = std::move(text);
    } else if (level == CE_Warning && self.warnings_.size() < most_warnings &&
               std::ranges::find(self.warnings_, text) == self.warnings_.end()) {
        self.warnings_.push_back(std::move(text));
    }
}

OGRSpatialReference wgs84() {
    return parse_crs("EPSG:4326");
}

bool is_wgs84(const OGRSpatialReference& crs) {
    const OGRSpatialReference wanted = wgs84();
    const std::array<const char*, 3> options{"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                             "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS", nullptr};
    return crs.IsSame(&wanted, options.data()) != 0;
}

OGRSpatialReference parse_crs(std::string_view typed) {
    constexpr std::size_t largest_prj = std::size_t{1} << 16;
    start_gdal();
    std::string text(
        trim(ascii_lower(typed).ends_with(".prj") ? read_file(typed, largest_prj) : normalize(typed)));
    if (!text.empty() && all_digits(text)) {
        text.insert(0, "EPSG:");
    }
    const GdalErrors quiet;
    OGRSpatialReference crs;
    // The limitations keep GDAL from taking the text for a URL to fetch.
    if (crs.SetFromUserInput(text.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) !=
            OGRERR_NONE ||
        (crs.IsGeographic() == 0 && crs.IsProjected() == 0)) {
        refuse("'{}' is not a known map coordinate system; give one such as EPSG:32639 (UTM zone 39N)",
               printable(typed));
    }
    crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

bool names_a_file(std::string_view definition) {
    std::string text = ascii_lower(normalize(definition));
    std::erase(text, ' ');
    // Web Mercator is often written with this empty grid, and old programs write EPSG codes with "init".
    for (const std::string_view harmless : {"nadgrids=@null+", "init=epsg:"}) {
        if (const std::size_t place = text.find(harmless); place != std::string::npos) {
            text.erase(place, harmless.size());
        }
    }
    const auto has = [&](std::string_view word) { return text.find(word) != std::string::npos; };
    return text.ends_with(".prj") || text.starts_with("dict:") || text.starts_with('{') ||
           std::ranges::any_of(std::array{"grids", "init=", "file=", "model=", "parameterfile"}, has);
}

OGRSpatialReference parse_untrusted_crs(std::string_view typed) {
    if (names_a_file(typed)) {
        refuse("the coordinate system '{}' refers to another file; give one such as EPSG:32639",
               printable(typed));
    }
    return parse_crs(typed);
}

}  // namespace didban::files
