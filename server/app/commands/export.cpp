#include <unistd.h>

#include "app/filters.hpp"
#include "app/workspace.hpp"
#include "core/file.hpp"
#include "layers/geojson.hpp"
#include "layers/layer.hpp"

namespace didban {
namespace {

int run_export(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const Layer& layer = find_layer(*arguments.get("LAYER"));
    const LayerQuery query = query_from(arguments, workspace.standards);
    Store store = workspace.open_store();
    const LayerContext context{store, workspace.standards, workspace.settings.rules, clock_now()};

    const std::optional<std::string> output = arguments.get("--output");
    if (!output) {
        GeoJsonWriter writer(
            [](std::string_view bytes) { write_all(STDOUT_FILENO, bytes, "to standard output"); });
        write_layer(layer, context, query, writer);
        return 0;
    }
    Replacement file(*output);
    GeoJsonWriter writer([&](std::string_view bytes) { file.write(bytes); });
    write_layer(layer, context, query, writer);
    file.commit();
    return 0;
}

}  // namespace

Command export_command() {
    std::vector<Option> options = selection_options();
    options.insert(
        options.end(),
        {{"LAYER", "stations, hydrants, hospitals, zones, units, positions, tracks, events or maritime",
          Option::required},
         {"--output,-o", "The file to write; standard output if not given", Option::value, "FILE"},
         {"--bbox", "Only within this box, in degrees", Option::value, "W,S,E,N"},
         {"--quality", "With all, suspect fixes too", Option::value, "all"}});
    return {"export", "Write a layer as GeoJSON", options, run_export};
}

}  // namespace didban
