#include <unistd.h>

#include "app/filters.hpp"
#include "app/workspace.hpp"
#include "core/file.hpp"
#include "gis/export.hpp"
#include "layers/geojson.hpp"
#include "layers/layer.hpp"

namespace didban {
namespace {

int run_export(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const Layer& layer = find_layer(*arguments.get("LAYER"));
    const LayerQuery query = query_from(arguments, workspace.standards);
    Store store = workspace.open_store();
    const LayerContext context = workspace.context(store);

    const std::optional<std::string> output = arguments.get("--output");
    const std::string crs = arguments.get("--crs").value_or("");
    if (!is_plain_geojson(output.value_or("standard-output.geojson"), crs)) {
        if (!output) {
            throw UsageError("GeoJSON on standard output is always in WGS 84; --crs needs -o FILE");
        }
        write_layer(layer, context, query, *open_export(*output, crs));
    } else if (output) {
        Replacement file(*output);
        GeoJsonWriter writer([&](std::string_view bytes) { file.write(bytes); });
        write_layer(layer, context, query, writer);
        file.commit();
    } else {
        GeoJsonWriter writer(
            [](std::string_view bytes) { write_all(STDOUT_FILENO, bytes, "to standard output"); });
        write_layer(layer, context, query, writer);
    }
    return 0;
}

}  // namespace

Command export_command() {
    std::vector<Option> options = selection_options();
    options.insert(
        options.end(),
        {{"LAYER",
          "stations, hydrants, hospitals, zones, units, positions, tracks, events, maritime, incidents or "
          "coverage",
          Option::required},
         {"--output,-o",
          "A .geojson, .gpkg, .shp, .zip, .kml, .kmz, .gpx, .csv, .xlsx or .ods file (default: GeoJSON on "
          "standard output)",
          Option::value, "FILE"},
         {"--crs", "The coordinate system, such as EPSG:32639 (default: WGS 84)", Option::value, "CRS"},
         {"--bbox", "Only within this box, in degrees", Option::value, "W,S,E,N"},
         {"--quality", "With all, suspect fixes too", Option::value, "all"}});
    return {"export", "Write a layer as GeoJSON, or as a GIS file or a spreadsheet", options, run_export};
}

}  // namespace didban
