#include "files/dataset.hpp"
#include "files/readers/locator.hpp"
#include "files/readers/table_readers.hpp"
#include "util/error.hpp"

namespace didban::files {
namespace {

/// What the feature is to the layer being imported; empty if nothing.
std::string_view kind_of(const OGRFeature& feature, const ReadOptions& options) {
    const std::string_view amenity = field_text(feature, "amenity");
    const std::string_view emergency = field_text(feature, "emergency");
    if (options.target == "stations") {
        return (options.ems_bases ? emergency == "ambulance_station" : amenity == "fire_station") ? "station"
                                                                                                  : "";
    }
    if (options.target == "hydrants") {
        return emergency == "fire_hydrant" ? "hydrant" : "";
    }
    if (options.target == "hospitals") {
        return amenity == "hospital"                                ? "hospital"
               : field_text(feature, "aeroway").starts_with("heli") ? "helipad"
                                                                    : "";
    }
    return field_text(feature, "boundary") == "administrative" &&
                   feature.GetGeometryRef()->getDimension() == 2
               ? "zone"
               : "";
}

}  // namespace

Table read_osm_assets(const std::filesystem::path& path, const ReadOptions& options, Locator& locator) {
    if (options.target.empty() || options.target == "units" || options.target == "positions") {
        refuse("an OpenStreetMap extract gives only stations, hydrants, hospitals, zones and the basemap");
    }
    Table table{{"name", "name_en", "address", "phone", "ref", "osm_id", "kind", "helipad"}};
    table.unit = "feature";
    table.is_located = true;
    const bool is_hospital = options.target == "hospitals";
    table.columns.resize(is_hospital ? 8 : 6);
    read_osm(
        path, "name,name:en,amenity,emergency,aeroway,boundary,phone,ref,addr:street,addr:housenumber",
        [&](OGRFeature& feature) {
            const std::string_view kind = kind_of(feature, options);
            if (kind.empty()) {
                return;
            }
            const auto tag = [&](const char* name) { return text_cell(field_text(feature, name)); };
            const std::string_view way = field_text(feature, "osm_way_id");
            const int dimension = feature.GetGeometryRef()->getDimension();
            const char* type = dimension == 0 ? "node" : dimension == 1 || !way.empty() ? "way" : "relation";
            Record record{table.records.size() + 1,
                          {tag("name"), tag("name_en"),
                           text_cell(fmt::format("{} {}", field_text(feature, "addr_street"),
                                                 field_text(feature, "addr_housenumber"))),
                           tag("phone"), tag("ref"),
                           fmt::format("{}/{}", type, way.empty() ? field_text(feature, "osm_id") : way),
                           std::string(kind), kind == "helipad" ? Value(true) : Value()}};
            record.cells.resize(table.columns.size());
            locator.locate(table, record, *feature.GetGeometryRef(), nullptr);
            add_record(table, std::move(record), options);
        });
    table.note("the data is © OpenStreetMap contributors, under the Open Database Licence");
    return table;
}

}  // namespace didban::files
