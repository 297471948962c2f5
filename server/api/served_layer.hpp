#pragma once

#include <string>

#include "api/routes.hpp"
#include "layers/layer.hpp"
#include "services/live/live_layers.hpp"

namespace didban::api {

inline constexpr const char* queryables_relation = "http://www.opengis.net/def/rel/ogc/1.0/queryables";

/// Writes a layer to the sink as write_layer() does, but takes the units from memory.
void serve_layer(const layers::Layer& layer, const layers::LayerQuery& query, const Services& services,
                 FeatureSink& sink);

/// Returns a response that streams the layer as one GeoJSON FeatureCollection.
http::Response stream_layer(const layers::Layer& layer, const layers::Parameters& filters,
                            const Services& services);

/// Throws InputError for a parameter other than `f` and those in `also_known`, as OGC API Features asks.
void check_ogc_parameters(const http::Request& request, std::vector<std::string> also_known = {});

/// Returns the address by which the client reached the server, such as http://127.0.0.1:8080. Links need it,
/// because QGIS follows only absolute links.
std::string base_url(const http::Request& request);

}  // namespace didban::api
