#pragma once

#include <string>

#include "api/routes.hpp"
#include "layers/layer.hpp"
#include "services/live/live_layers.hpp"

namespace didban::api {

/// Like write_layer(), but units come from memory.
void serve_layer(const layers::Layer& layer, const layers::LayerQuery& query, const Services& services,
                 FeatureSink& sink);

/// As one GeoJSON FeatureCollection.
http::Response stream_layer(const layers::Layer& layer, const layers::Parameters& filters,
                            const Services& services);

/// Such as http://127.0.0.1:8080, as the client reached it. QGIS follows absolute links only.
std::string base_url(const http::Request& request);

}  // namespace didban::api
