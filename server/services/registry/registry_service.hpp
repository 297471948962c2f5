#pragma once

#include "registry/asset_editor.hpp"
#include "registry/devices.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Names an asset as a person typed or scanned it. The layer is needed only if two layers have the code.
struct AssetName {
    std::string code;
    std::optional<registry::AssetLayer> layer;
    /// If there are any, a change is refused unless the asset still has one of these versions.
    std::vector<std::string> versions;
};

/// Reads and changes assets and bindings. Each call is one transaction on a connection of its own.
class RegistryService {
public:
    /// `actor` is recorded in the history of each change.
    RegistryService(const Workspace& workspace, std::string actor)
        : workspace_(workspace), actor_(std::move(actor)) {}

    registry::Asset find(const AssetName& name) const;
    registry::Matches search(std::string_view text, std::optional<registry::AssetLayer> layer,
                             std::size_t limit) const;
    /// Returns up to `limit` assets in order of code, retired ones too, after leaving out the first `offset`.
    registry::Matches list(registry::AssetLayer layer, std::size_t offset, std::size_t limit) const;
    std::vector<registry::AssetChange> history(const AssetName& name) const;

    /// Creates the store if there is none.
    registry::Asset create(registry::AssetLayer layer, const registry::AssetEdit& edit) const;

    /// `edit_for` sees the stored asset, and returns what to change in it.
    registry::Asset edit(const AssetName& name,
                         const std::function<registry::AssetEdit(const registry::Asset&)>& edit_for) const;
    registry::Asset retire(const AssetName& name) const;
    registry::Asset restore(const AssetName& name) const;

    std::vector<registry::Binding> bindings(const registry::BindingRequest& filter) const;

    /// Returns false if the device was bound in that way already.
    bool bind(const registry::BindingRequest& request) const;
    void unbind(const registry::BindingRequest& request) const;

private:
    void write(store::Store& store, std::optional<registry::AssetLayer> layer,
               const std::function<void()>& work) const;
    registry::Asset change(
        const AssetName& name,
        const std::function<registry::Asset(registry::AssetEditor&, const registry::Asset&)>& how) const;
    registry::Stamp stamp() const { return {clock_now(), actor_}; }

    const Workspace& workspace_;
    std::string actor_;
};

}  // namespace didban::services
