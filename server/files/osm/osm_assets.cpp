#include "files/dataset.hpp"
#include "files/readers/places/locator.hpp"
#include "files/readers/table_readers.hpp"
#include "util/error.hpp"

namespace didban::files {
namespace {

/// These tags become extra columns. registry/hydrant_tags.hpp compares them with the hydrant's code.
constexpr std::array hydrant_tags{"fire_hydrant:type",
                                  "fire_hydrant:pressure",
                                  "fire_hydrant:diameter",
                                  "fire_hydrant:position",
                                  "couplings",
                                  "couplings:diameters",
                                  "water_source",
                                  "operational_status",
                                  "disused",
                                  "abandoned"};

bool is_out_of_use(const OGRFeature& feature) {
    return field_text(feature, "disused") == "yes" || field_text(feature, "abandoned") == "yes";
}

Value takes_emergencies(const OGRFeature& feature, std::string_view kind) {
    // Such a place is still imported, so that a new extract corrects one that is already stored.
    if (is_out_of_use(feature)) {
        return false;
    }
    const std::string_view emergency = field_text(feature, "emergency");
    const bool is_known = kind == "hospital" && (emergency == "yes" || emergency == "no");
    return is_known ? Value(emergency == "yes") : Value();
}

/// Returns what the feature is in the layer that is being imported, or an empty text if it does not belong
/// there.
std::string_view kind_of(const OGRFeature& feature, const ReadOptions& options) {
    const std::string_view amenity = field_text(feature, "amenity");
    const std::string_view emergency = field_text(feature, "emergency");
    if (options.target == "stations") {
        const bool is_station =
            options.ems_bases ? emergency == "ambulance_station" : amenity == "fire_station";
        return is_station ? "station" : "";
    }
    if (options.target == "hydrants") {
        return emergency == "fire_hydrant" ? "hydrant" : "";
    }
    if (options.target == "hospitals") {
        if (amenity == "hospital") {
            return "hospital";
        }
        return field_text(feature, "aeroway").starts_with("heli") ? "helipad" : "";
    }
    const bool is_area = feature.GetGeometryRef()->getDimension() == 2;
    return is_area && field_text(feature, "boundary") == "administrative" ? "zone" : "";
}

/// Returns an identifier such as node/123. GDAL gives an area that was one closed way an `osm_way_id`.
std::string osm_id_of(const OGRFeature& feature) {
    if (const std::string_view way = field_text(feature, "osm_way_id"); !way.empty()) {
        return fmt::format("way/{}", way);
    }
    constexpr std::array<std::string_view, 3> type_by_dimension{"node", "way", "relation"};
    return fmt::format("{}/{}", type_by_dimension.at(feature.GetGeometryRef()->getDimension()),
                       field_text(feature, "osm_id"));
}

}  // namespace

Table read_osm_assets(const std::filesystem::path& path, const ReadOptions& options, Locator& locator) {
    if (options.target.empty() || options.target == "units" || options.target == "positions" ||
        options.target == "places" || options.target == "incidents") {
        refuse(
            "an OpenStreetMap extract gives only stations, hydrants, hospitals, zones, roads and the "
            "basemap");
    }
    Table table{{"name", "name_en", "address", "phone", "ref", "osm_id"}};
    table.unit = "feature";
    table.is_located = true;
    std::string tags =
        "name,name:en,amenity,emergency,aeroway,boundary,phone,ref,addr:street,addr:housenumber";
    std::vector<std::string> kept_tags;
    if (options.target == "hospitals") {
        table.columns.insert(table.columns.end(), {"kind", "helipad", "emergency"});
        tags += ",disused,abandoned";
    } else if (options.target == "hydrants") {
        for (std::string tag : hydrant_tags) {
            tags += "," + tag;
            // GDAL names the field like this, and GIS formats need it too.
            std::ranges::replace(tag, ':', '_');
            kept_tags.push_back(tag);
            table.columns.push_back(tag);
        }
    }
    locator.trust_axis_order();
    read_osm(path, tags, [&](OGRFeature& feature) {
        const std::string_view kind = kind_of(feature, options);
        if (kind.empty()) {
            return;
        }
        const auto tag = [&](const char* name) { return text_cell(field_text(feature, name)); };
        const std::string address =
            fmt::format("{} {}", field_text(feature, "addr_street"), field_text(feature, "addr_housenumber"));
        Record record{
            table.records.size() + 1,
            {tag("name"), tag("name_en"), text_cell(address), tag("phone"), tag("ref"), osm_id_of(feature)}};
        if (options.target == "hospitals") {
            record.cells.insert(record.cells.end(),
                                {std::string(kind), kind == "helipad" ? Value(true) : Value(),
                                 takes_emergencies(feature, kind)});
            if (is_out_of_use(feature)) {
                table.note(
                    "places that are tagged as disused or abandoned get emergency=false, and are never "
                    "recommended");
            }
        }
        for (const std::string& name : kept_tags) {
            record.cells.push_back(tag(name.c_str()));
        }
        locator.locate(table, record, *feature.GetGeometryRef(), nullptr);
        add_record(table, std::move(record), options);
    });
    table.note("the data is © OpenStreetMap contributors, under the Open Database Licence");
    return table;
}

}  // namespace didban::files
