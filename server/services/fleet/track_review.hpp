#pragma once

#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Runs `work`, which changes the registry. Then it judges again the fixes that have changed hands, and those
/// of units that have become a boat or an aircraft or ceased to be one. Call it inside Store::write().
/// `layer` is the one that `work` changes, if that is known.
void change_registry(const Workspace& workspace, store::Store& store,
                     std::optional<registry::AssetLayer> layer, const std::function<void()>& work);

/// Judges all the fixes of a unit again, because its kind has changed. Call it inside Store::write().
void review_track(const Workspace& workspace, store::Store& store, const std::string& code);

}  // namespace didban::services
