#pragma once

#include "decode/json/request.hpp"
#include "layers/layer.hpp"
#include "registry/asset_editor.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

class LiveState;

/// Turns features, as a layer of the registry serves them, into edits of its assets.
class FeatureEdits {
public:
    FeatureEdits(const Workspace& workspace, LiveState& live_state, const layers::Layer& layer);

    /// The fields that follow from the code are ignored, because a GIS copies them from another feature.
    registry::AssetEdit to_create(const decode::JsonFeature& feature) const;

    /// Returns what differs from the feature that is served under `code`. Throws NotFound if there is none,
    /// and InputError if a field that follows from the code differs.
    registry::AssetEdit to_update(const std::string& code, const decode::JsonFeature& feature) const;

    /// Works like to_update(), but also removes the fields that the feature leaves out.
    registry::AssetEdit to_replace(const std::string& code, decode::JsonFeature feature) const;

private:
    bool is_read_only(const std::string& name) const;
    std::string name_in_edit(const std::string& name) const;

    const Workspace& workspace_;
    LiveState& live_state_;
    const layers::Layer& layer_;
    registry::AssetLayer assets_;
    /// For each of the operator's columns, the name that it is served under, and the name that it is stored
    /// under.
    std::vector<std::pair<std::string, std::string>> extra_names_;
};

}  // namespace didban::services
