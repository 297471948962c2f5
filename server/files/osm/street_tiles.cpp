#include "files/osm/street_tiles.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "files/dataset.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

constexpr int deepest_zoom = 14;

struct Rule {
    int dimension;
    const char* tag;
    /// The values that match, separated by spaces. If it is empty, any value matches.
    std::string_view values;
    std::string_view layer;
    /// The class in the tiles. If it is empty, the tag's own value is used.
    std::string_view type;
    int first_zoom;
};

/// A feature is drawn by the first rule that matches it.
constexpr std::array<Rule, 22> rules{{
    {1, "highway", "motorway trunk", "transportation", "", 6},
    {1, "highway", "primary", "transportation", "", 8},
    {1, "highway", "secondary", "transportation", "", 10},
    {1, "highway", "tertiary", "transportation", "", 11},
    {1, "highway", "residential unclassified living_street road", "transportation", "minor", 12},
    {1, "highway", "service track", "transportation", "", 13},
    {1, "highway", "pedestrian footway path steps cycleway", "transportation", "path", 14},
    {1, "railway", "rail", "transportation", "", 10},
    {1, "waterway", "river", "waterway", "", 8},
    {1, "waterway", "canal stream", "waterway", "", 13},
    {2, "building", "", "building", "building", 14},
    {2, "natural", "water", "water", "lake", 8},
    {2, "landuse", "reservoir basin", "water", "lake", 10},
    {2, "leisure", "park garden", "park", "", 11},
    {2, "natural", "wood", "landcover", "", 10},
    {2, "landuse", "forest", "landcover", "wood", 10},
    {2, "landuse", "grass meadow", "landcover", "grass", 12},
    {2, "landuse", "residential industrial commercial cemetery", "landuse", "", 11},
    {2, "amenity", "hospital school university", "landuse", "", 13},
    {0, "place", "city town", "place", "", 6},
    {0, "place", "village suburb", "place", "", 11},
    {0, "place", "hamlet quarter neighbourhood", "place", "", 13},
}};

class TileWriter {
public:
    explicit TileWriter(const std::filesystem::path& target) {
        start_gdal();
        const std::string most = fmt::format("MAXZOOM={}", deepest_zoom);
        const std::array<const char*, 6> options{
            "FORMAT=MBTILES", "MINZOOM=6", most.c_str(), "MAX_SIZE=4000000", "MAX_FEATURES=1000000", nullptr};
        dataset_.reset(GetGDALDriverManager()->GetDriverByName("MVT")->Create(
            target.c_str(), 0, 0, 0, GDT_Unknown, const_cast<char**>(options.data())));
        if (!dataset_) {
            fail("cannot write {}: {}", target.string(), CPLGetLastErrorMsg());
        }
    }

    void add(const OGRFeature& source) {
        const int dimension = source.GetGeometryRef()->getDimension();
        for (const Rule& rule : rules) {
            std::string_view value = rule.dimension == dimension ? field_text(source, rule.tag) : "";
            const bool is_ramp = value.ends_with("_link");
            value.remove_suffix(is_ramp ? 5 : 0);
            if (value.empty() ||
                (!rule.values.empty() && std::ranges::count(split(rule.values, ' '), value) == 0)) {
                continue;
            }
            const std::string type(rule.type.empty() ? value : rule.type);
            const int zoom = is_ramp ? std::max(rule.first_zoom, 12) : rule.first_zoom;
            write(source, rule.layer, type, zoom);
            if (rule.layer == "transportation" && !field_text(source, "name").empty()) {
                write(source, "transportation_name", type, std::min(zoom + 2, deepest_zoom));
            }
            return;
        }
    }

private:
    /// GDAL gives a layer one range of zooms, but merges layers that have one name in the tiles.
    OGRLayer& layer(std::string_view name, int first_zoom) {
        const std::string key = fmt::format("{}_{}", name, first_zoom);
        OGRLayer*& made = layers_[key];
        if (made == nullptr) {
            CPLStringList options;
            options.SetNameValue("NAME", std::string(name).c_str());
            options.SetNameValue("MINZOOM", std::to_string(first_zoom).c_str());
            made = dataset_->CreateLayer(key.c_str(), &crs_, wkbUnknown, options.List());
            for (const char* field : {"class", "name", "name:en", "oneway"}) {
                OGRFieldDefn definition(field, std::string_view(field) == "oneway" ? OFTInteger : OFTString);
                made->CreateField(&definition);
            }
        }
        return *made;
    }

    void write(const OGRFeature& source, std::string_view name, const std::string& type, int first_zoom) {
        OGRLayer& target = layer(name, first_zoom);
        OGRFeature feature(target.GetLayerDefn());
        feature.SetGeometry(source.GetGeometryRef());
        feature.SetField("class", type.c_str());
        if (name == "transportation") {
            const std::string_view oneway = field_text(source, "oneway");
            int direction = 0;
            if (oneway == "yes" || oneway == "1") {
                direction = 1;
            } else if (oneway == "-1") {
                direction = -1;
            }
            feature.SetField("oneway", direction);
        } else if (name != "building") {
            for (const auto& [field, tag] : {std::pair("name", "name"), {"name:en", "name_en"}}) {
                if (const std::string text(field_text(source, tag)); !text.empty()) {
                    feature.SetField(field, text.c_str());
                }
            }
        }
        if (target.CreateFeature(&feature) != OGRERR_NONE) {
            fail("cannot write the basemap: {}", CPLGetLastErrorMsg());
        }
    }

    OGRSpatialReference crs_ = wgs84();
    GDALDatasetUniquePtr dataset_;
    std::map<std::string, OGRLayer*> layers_;
};

}  // namespace

void make_street_tiles(const std::filesystem::path& extract, const std::filesystem::path& target) {
    const GdalErrors errors;
    {
        TileWriter writer(target);
        read_osm(
            extract,
            "name,name:en,highway,railway,waterway,building,natural,landuse,leisure,amenity,place,oneway",
            [&](const OGRFeature& feature) { writer.add(feature); });
    }
    if (errors.failed()) {
        fail("cannot write the basemap: {}", errors.reason());
    }
}

}  // namespace didban::files
