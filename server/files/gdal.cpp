#include "files/gdal.hpp"

#include <gdal.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <mutex>

#include "codes/persian.hpp"
#include "util/error.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Returns the text in lower case, without white space or zero bytes, and with JSON's escapes undone. So a
/// word is found however it is written, even in UTF-16.
std::string without_escapes(std::string_view text) {
    std::string plain;
    plain.reserve(text.size());
    for (std::size_t index = 0; index < text.size(); ++index) {
        int letter = static_cast<unsigned char>(text[index]);
        if (letter == '\\' && index + 1 < text.size()) {
            const std::string_view rest = text.substr(++index);
            if (rest.starts_with("u00") && rest.size() >= 5) {
                std::from_chars(rest.data() + 3, rest.data() + 5, letter, 16);
                index += 4;
            } else if (std::string_view("tnrfb").find(rest[0]) != std::string_view::npos) {
                letter = ' ';
            } else {
                letter = static_cast<unsigned char>(rest[0]);
            }
        }
        if (letter > ' ') {
            plain += static_cast<char>(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
        }
    }
    return plain;
}

}  // namespace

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
    const std::string text = without_escapes(definition);
    const auto has = [&](std::string_view word, std::string_view harmless_rest = "\n") {
        for (std::size_t place = text.find(word); place != std::string::npos;
             place = text.find(word, place + 1)) {
            // After these two signs, the word is part of a web address in some attribute.
            const bool is_in_address = place > 0 && (text[place - 1] == '?' || text[place - 1] == '&');
            if (!is_in_address &&
                text.compare(place + word.size(), harmless_rest.size(), harmless_rest) != 0) {
                return true;
            }
        }
        return false;
    };
    // Web Mercator is often written with an empty grid, and old programs write EPSG codes with "init".
    return has("init=", "epsg:") || has("grids=", "@null+") || has("proj4_grids", "\",\"@null\"") ||
           has("parameterfile[") || has("parameterfile(") || has("\"dict:") || has("'dict:") ||
           (has("proj=") && (has("file=") || has("model=")));
}

void refuse_if_it_names_a_file(std::string_view text) {
    if (names_a_file(text)) {
        refuse(
            "its coordinate system refers to another file, which is never opened; save it with an EPSG code");
    }
}

OGRSpatialReference parse_untrusted_crs(std::string_view typed) {
    const std::string plain = ascii_lower(trim(normalize(typed)));
    if (names_a_file(plain) || plain.ends_with(".prj") || plain.starts_with("dict:") ||
        plain.starts_with('{')) {
        refuse("the coordinate system '{}' refers to another file; give one such as EPSG:32639",
               printable(typed));
    }
    return parse_crs(typed);
}

}  // namespace didban::files
