#pragma once

#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Calls layers::resolve_partial_codes() and returns its warnings. It opens the store only if the query has
/// partial codes.
std::vector<std::string> resolve_partial_codes(const Workspace& workspace, const layers::Layer& layer,
                                               layers::LayerQuery& query);

/// Writes the features that the query selects to the sink, in one read transaction.
void export_layer(const Workspace& workspace, const layers::Layer& layer, const layers::LayerQuery& query,
                  FeatureSink& sink);

/// Writes a file in the format that its name ends with. An empty `crs` means WGS 84.
void export_layer_to_file(const Workspace& workspace, const layers::Layer& layer,
                          const layers::LayerQuery& query, const std::filesystem::path& path,
                          const std::string& crs);

}  // namespace didban::services
