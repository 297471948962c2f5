#pragma once

#include <string>

#include "app/routes.hpp"
#include "layers/layer.hpp"

namespace didban {

/// Like write_layer(), but units come from memory.
void serve_layer(const Layer& layer, const LayerQuery& query, const Services& services, FeatureSink& sink);

/// As one GeoJSON FeatureCollection.
Response stream_layer(const Layer& layer, const Parameters& filters, const Services& services);

/// With the operator's extra columns.
LayerSchema served_schema(const Layer& layer, const Services& services);

/// Such as http://127.0.0.1:8080, as the client reached it. QGIS follows absolute links only.
std::string base_url(const Request& request);

}  // namespace didban
