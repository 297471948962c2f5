#pragma once

#include <optional>
#include <string>
#include <vector>

#include "registry/asset_store.hpp"

// These functions take bindings as people type them, with identifiers in any spelling and times in either
// calendar.
namespace didban::registry {

struct BindingRequest {
    std::optional<std::string> device;
    std::optional<std::string> unit;
    std::optional<std::string> from;
    /// A date alone includes that whole day.
    std::optional<std::string> to;
};

/// Returns false if the device was bound in that way already. AssetStore::bind() says what a missing `from`
/// means.
bool bind_device(AssetStore& assets, const Standards& standards, const BindingRequest& request,
                 const Stamp& stamp);

/// Ends a binding from now, unless the request gives a period. Throws NotFound if the device is not bound
/// then.
void unbind_device(AssetStore& assets, const Standards& standards, const BindingRequest& request,
                   const Stamp& stamp);

/// Returns the bindings that match every part that the request gives.
std::vector<Binding> find_bindings(AssetStore& assets, const Standards& standards,
                                   const BindingRequest& request);

}  // namespace didban::registry
