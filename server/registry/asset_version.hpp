#pragma once

#include "registry/asset.hpp"

namespace didban::registry {

/// The asset has changed since the editor read it.
class StaleVersion : public Conflict {
public:
    using Conflict::Conflict;
};

/// Returns a text that changes whenever the asset does. Every node works out the same one.
std::string version_of(const Asset& asset);

/// Throws StaleVersion unless the asset has one of the versions, or there are none.
void check_version(const Asset& asset, const std::vector<std::string>& versions);

}  // namespace didban::registry
