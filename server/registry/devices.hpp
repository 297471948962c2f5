#pragma once

#include <optional>
#include <string>
#include <vector>

#include "registry/asset_store.hpp"

// Bindings as people ask for them: identifiers in any spelling, and times in either calendar.
namespace didban::registry {

struct BindingRequest {
    std::optional<std::string> device;
    std::optional<std::string> unit;
    std::optional<std::string> from;
    /// A date alone includes that whole day.
    std::optional<std::string> to;
};

/// False when it was so bound already. AssetStore::bind() says what a missing `from` means.
bool bind_device(AssetStore& assets, const Standards& standards, const BindingRequest& request,
                 const Stamp& stamp);

/// From now, unless the request says otherwise. Throws NotFound if the device is not bound then.
void unbind_device(AssetStore& assets, const Standards& standards, const BindingRequest& request,
                   const Stamp& stamp);

/// Those that fit every part that the request gives.
std::vector<Binding> find_bindings(AssetStore& assets, const Standards& standards,
                                   const BindingRequest& request);

}  // namespace didban::registry
