#include "services/registry/registry_service.hpp"

#include "registry/asset_version.hpp"
#include "services/fleet/track_review.hpp"
#include "services/maintenance/sealing.hpp"
#include "store/history/history_reader.hpp"

namespace didban::services {
namespace {

/// A device that was never heard has no fixes to move.
void prepare_to_move_fixes(store::Store& store, const std::optional<std::string>& device,
                           const Standards& standards) {
    if (device && store.history().unit_id(registry::identify(*device, standards).key)) {
        ask_server_to_seal(store);
    }
}

}  // namespace

registry::Asset RegistryService::find(const AssetName& name) const {
    store::Store store = workspace_.open_store();
    registry::Asset found;
    store.read(
        [&] { found = registry::look_up(store.assets(), workspace_.standards, name.code, name.layer); });
    return found;
}

registry::Matches RegistryService::search(std::string_view text, std::optional<registry::AssetLayer> layer,
                                          std::size_t limit) const {
    store::Store store = workspace_.open_store();
    registry::Matches found;
    store.read(
        [&] { found = registry::search_assets(store.assets(), workspace_.standards, text, layer, limit); });
    return found;
}

registry::Matches RegistryService::list(registry::AssetLayer layer, std::size_t offset,
                                        std::size_t limit) const {
    store::Store store = workspace_.open_store();
    registry::Matches found;
    store.read([&] {
        store.assets().for_each(layer, [&](const registry::Asset& asset) {
            if (found.count >= offset && found.assets.size() < limit) {
                found.assets.push_back(asset);
            }
            ++found.count;
        });
    });
    return found;
}

std::vector<registry::AssetChange> RegistryService::history(const AssetName& name) const {
    store::Store store = workspace_.open_store();
    std::vector<registry::AssetChange> found;
    store.read([&] {
        const registry::Asset asset =
            registry::look_up(store.assets(), workspace_.standards, name.code, name.layer);
        found = store.assets().history(asset.layer, asset.code);
    });
    return found;
}

void RegistryService::write(store::Store& store, std::optional<registry::AssetLayer> layer,
                            const std::function<void()>& work) const {
    store.write([&] { change_registry(workspace_, store, layer, work); });
}

registry::Asset RegistryService::create(registry::AssetLayer layer, const registry::AssetEdit& edit) const {
    store::Store store = workspace_.open_store(store::Store::Missing::create);
    registry::Asset asset;
    write(store, layer, [&] {
        asset = registry::AssetEditor(store.assets(), workspace_.standards, stamp()).create(layer, edit);
    });
    return asset;
}

registry::Asset RegistryService::change(
    const AssetName& name,
    const std::function<registry::Asset(registry::AssetEditor&, const registry::Asset&)>& how) const {
    store::Store store = workspace_.open_store();
    registry::Asset asset;
    write(store, name.layer, [&] {
        registry::AssetEditor editor(store.assets(), workspace_.standards, stamp());
        const registry::Asset stored =
            registry::look_up(store.assets(), workspace_.standards, name.code, name.layer);
        registry::check_version(stored, name.versions);
        asset = how(editor, stored);
    });
    return asset;
}

registry::Asset RegistryService::edit(
    const AssetName& name, const std::function<registry::AssetEdit(const registry::Asset&)>& edit_for) const {
    return change(name, [&](registry::AssetEditor& editor, const registry::Asset& asset) {
        return editor.edit(asset, edit_for(asset));
    });
}

registry::Asset RegistryService::retire(const AssetName& name) const {
    if (const registry::Asset asset = find(name); asset.layer == registry::AssetLayer::units) {
        store::Store store = workspace_.open_store();
        const auto is_of_unit = [&](const registry::Binding& binding) { return binding.unit == asset.code; };
        if (std::ranges::any_of(store.assets().bindings(), is_of_unit)) {
            ask_server_to_seal(store);
        }
    }
    return change(name, &registry::AssetEditor::retire);
}

registry::Asset RegistryService::restore(const AssetName& name) const {
    return change(name, &registry::AssetEditor::restore);
}

std::vector<registry::Binding> RegistryService::bindings(const registry::BindingRequest& filter) const {
    store::Store store = workspace_.open_store();
    std::vector<registry::Binding> found;
    store.read([&] { found = registry::find_bindings(store.assets(), workspace_.standards, filter); });
    return found;
}

bool RegistryService::bind(const registry::BindingRequest& request) const {
    store::Store store = workspace_.open_store();
    prepare_to_move_fixes(store, request.device, workspace_.standards);
    bool is_new = false;
    write(store, registry::AssetLayer::units,
          [&] { is_new = registry::bind_device(store.assets(), workspace_.standards, request, stamp()); });
    return is_new;
}

void RegistryService::unbind(const registry::BindingRequest& request) const {
    store::Store store = workspace_.open_store();
    prepare_to_move_fixes(store, request.device, workspace_.standards);
    write(store, registry::AssetLayer::units,
          [&] { registry::unbind_device(store.assets(), workspace_.standards, request, stamp()); });
}

}  // namespace didban::services
