#include "services/exports/labels.hpp"

#include "codes/partial_code.hpp"
#include "registry/fields.hpp"
#include "registry/lookup.hpp"
#include "registry/views.hpp"

namespace didban::services {
namespace {

constexpr std::array labelled_layers{registry::AssetLayer::stations, registry::AssetLayer::units,
                                     registry::AssetLayer::hydrants};

void add_layer(registry::AssetLayer layer, registry::AssetStore& assets, const Standards& standards,
               std::vector<files::Label>& labels) {
    if (std::ranges::find(labelled_layers, layer) == labelled_layers.end()) {
        refuse("{} have no national code; labels are for stations, units and hydrants",
               registry::asset_schema(layer).name);
    }
    assets.for_each(layer, [&](const registry::Asset& asset) {
        if (asset.retired) {
            return;
        }
        if (const std::optional<Code> code = registry::national_code(asset, standards);
            code && files::can_label(*code)) {
            labels.push_back({*code, to_text(lookup(asset.fields, "name"))});
        } else {
            files::warn_on_stderr(asset.code + " has no fire or EMS code, so it gets no label");
        }
    });
}

void add_command(const PartialCode& command, registry::AssetStore& assets, const Standards& standards,
                 std::vector<files::Label>& labels) {
    const std::size_t count_before = labels.size();
    for (const registry::AssetLayer layer : labelled_layers) {
        assets.for_each(layer, [&](const registry::Asset& asset) {
            if (!asset.retired && command.contains(asset.code)) {
                labels.push_back({parse_code(asset.code, standards), to_text(lookup(asset.fields, "name"))});
            }
        });
    }
    if (labels.size() == count_before) {
        refuse("nothing in the registry belongs to the {} {}", name_of(command.level), command.text);
    }
}

/// Returns the asset's name, or empty text if it is not registered. Labels may be printed before
/// registration.
std::string name_for(const Code& code, registry::AssetStore* assets) {
    for (const registry::AssetLayer layer : labelled_layers) {
        if (const std::optional<registry::Asset> asset =
                assets != nullptr ? assets->find(layer, code.text) : std::nullopt) {
            if (asset->retired) {
                files::warn_on_stderr(code.text + " is retired");
            }
            return to_text(lookup(asset->fields, "name"));
        }
    }
    if (files::can_label(code)) {
        files::warn_on_stderr(code.text + " is not registered, so its label has no name");
    }
    return {};
}

}  // namespace

std::vector<files::Label> collect_labels(const Workspace& workspace, const std::vector<std::string>& wanted,
                                         files::CodeForm form) {
    std::vector<files::Label> labels;
    const auto collect = [&](registry::AssetStore* assets) {
        for (const std::string& typed : wanted) {
            if (const std::optional<registry::AssetLayer> layer = registry::find_asset_layer(typed)) {
                add_layer(*layer, *assets, workspace.standards, labels);
            } else if (looks_like_partial_code(typed, workspace.standards)) {
                add_command(parse_partial_code(typed, workspace.standards), *assets, workspace.standards,
                            labels);
            } else {
                const Code code = parse_code(typed, workspace.standards);
                labels.push_back({code, name_for(code, assets)});
            }
        }
    };
    const auto needs_store = [&](const std::string& typed) {
        return registry::find_asset_layer(typed) || looks_like_partial_code(typed, workspace.standards);
    };
    if (std::ranges::any_of(wanted, needs_store) || !workspace.settings.store_url.empty() ||
        std::filesystem::exists(workspace.folder / "didban.sqlite")) {
        store::Store store = workspace.open_store();
        store.read([&] { collect(&store.assets()); });
    } else {
        collect(nullptr);
    }
    for (files::Label& label : labels) {
        label.form = form;
    }
    return labels;
}

}  // namespace didban::services
