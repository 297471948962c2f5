#pragma once

#include <ogr_geometry.h>

#include <memory>
#include <string>
#include <vector>

#include "util/value.hpp"

// KML is read by Didban itself, because GDAL shows neither which folder is in which, nor the times of a
// track.
namespace didban::files {

struct KmlFolder {
    std::string name;
    /// The index of the folder that holds it. A document at the top holds itself.
    std::size_t parent = 0;
};

/// The lists of one gx:Track. Their items belong together by their order.
struct KmlTrack {
    std::vector<std::string> times;
    std::vector<std::string> places;
    std::vector<std::pair<std::string, std::vector<std::string>>> arrays;
};

struct Placemark {
    std::size_t folder = 0;
    /// Its name, description and times, and then its extended data.
    Properties own_values;
    Properties data;
    /// It is null if there is none, and a collection if there are several.
    std::unique_ptr<OGRGeometry> geometry;
    std::vector<KmlTrack> tracks;
    std::string fault;
};

struct KmlDocument {
    std::vector<KmlFolder> folders;
    std::vector<Placemark> placemarks;
    /// The addresses of its network links, which are never opened.
    std::vector<std::string> links;
};

/// Adds the content of a KML text in UTF-8 to the document. Throws InputError.
void parse_kml(std::string_view text, KmlDocument& document);

}  // namespace didban::files
