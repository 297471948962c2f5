#include "services/exports/layer_export.hpp"

#include "files/export/export.hpp"
#include "layers/code_filter.hpp"
#include "layers/encoding/geojson.hpp"
#include "util/file.hpp"

namespace didban::services {

std::vector<std::string> resolve_partial_codes(const Workspace& workspace, const layers::Layer& layer,
                                               layers::LayerQuery& query) {
    std::vector<std::string> warnings;
    if (!query.typed_partial_codes.empty()) {
        store::Store store = workspace.open_store();
        store.read([&] { warnings = layers::resolve_partial_codes(layer, workspace.context(store), query); });
    }
    return warnings;
}

void export_layer(const Workspace& workspace, const layers::Layer& layer, const layers::LayerQuery& query,
                  FeatureSink& sink) {
    store::Store store = workspace.open_store();
    layers::write_layer(layer, workspace.context(store), query, sink);
}

void export_layer_to_file(const Workspace& workspace, const layers::Layer& layer,
                          const layers::LayerQuery& query, const std::filesystem::path& path,
                          const std::string& crs) {
    if (!files::is_plain_geojson(path, crs)) {
        export_layer(workspace, layer, query, *files::open_export(path, crs));
        return;
    }
    // Didban's own GeoJSON writer is several times as fast as GDAL's.
    Replacement file(path);
    layers::GeoJsonWriter writer([&](std::string_view bytes) { file.write(bytes); });
    export_layer(workspace, layer, query, writer);
    file.commit();
}

}  // namespace didban::services
