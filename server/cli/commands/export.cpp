#include <unistd.h>

#include "cli/filters.hpp"
#include "cli/workspace_options.hpp"
#include "files/export/export.hpp"
#include "layers/encoding/geojson.hpp"
#include "services/exports/layer_export.hpp"
#include "services/exports/spool.hpp"
#include "util/file.hpp"

namespace didban::cli {
namespace {

int run_export(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const layers::Layer& layer = layers::find_layer(*arguments.get("LAYER"));
    const layers::LayerQuery query = layer_query_from(arguments, workspace, layer);
    const std::string crs = arguments.get("--crs").value_or("");
    if (const std::optional<std::string> output = arguments.get("--output")) {
        services::export_layer_to_file(workspace, layer, query, *output, crs);
        return 0;
    }
    if (!files::is_plain_geojson("standard-output.geojson", crs)) {
        throw UsageError("GeoJSON on standard output is always in WGS 84; --crs needs -o FILE");
    }
    const auto write_features = [&](const services::TextWriter& write) {
        layers::GeoJsonWriter writer(write);
        services::export_layer(workspace, layer, query, writer);
    };
    services::deliver_through_spool(workspace.folder, write_features, [](std::string_view bytes) {
        write_all(STDOUT_FILENO, bytes, "to standard output");
    });
    return 0;
}

}  // namespace

Command export_command() {
    std::vector<Option> options = selection_options();
    options.insert(
        options.end(),
        {{"LAYER",
          "stations, hydrants, hospitals, zones, units, positions, tracks, events, maritime, incidents, "
          "coverage, closures or places",
          Option::required},
         {"--output,-o",
          "A .geojson, .gpkg, .shp, .zip, .kml, .kmz, .gpx, .csv, .xlsx or .ods file (default: GeoJSON on "
          "standard output)",
          Option::value, "FILE"},
         {"--crs", "The coordinate system, such as EPSG:32639 (default: WGS 84)", Option::value, "CRS"},
         {"--percentile", "With 90, coverage shows what is reached nine times in ten", Option::value, "90"},
         {"--bbox", "Only within this box, in degrees", Option::value, "W,S,E,N"},
         {"--filter", "Only what passes this CQL2 condition, such as \"flow_lpm < 900\"", Option::value,
          "CQL2"},
         {"--tolerance", "For tracks: simplify each line by up to this many metres", Option::value, "METRES"},
         {"--quality", "With all, suspect fixes and withdrawn events too", Option::value, "all"},
         {"--device", "For positions and tracks: only what this device sent", Option::value, "DEVICE"}});
    return {"export", "Write a layer as GeoJSON, or as a GIS file or a spreadsheet", options, run_export};
}

}  // namespace didban::cli
