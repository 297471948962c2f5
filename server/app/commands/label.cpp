#include "gis/label.hpp"

#include "app/workspace.hpp"
#include "registry/lookup.hpp"
#include "registry/views.hpp"

namespace didban {
namespace {

constexpr std::array labelled_layers{AssetLayer::stations, AssetLayer::units, AssetLayer::hydrants};

void add_layer(AssetLayer layer, AssetStore& assets, const Standards& standards, std::vector<Label>& labels) {
    if (std::ranges::find(labelled_layers, layer) == labelled_layers.end()) {
        refuse("{} have no national code; labels are for stations, units and hydrants",
               asset_schema(layer).name);
    }
    assets.for_each(layer, [&](const Asset& asset) {
        if (asset.retired) {
            return;
        }
        if (const std::optional<Code> code = national_code(asset, standards); code && can_label(*code)) {
            labels.push_back({*code, to_text(lookup(asset.fields, "name"))});
        } else {
            warn_on_stderr(asset.code + " has no fire or EMS code, so it gets no label");
        }
    });
}

/// Labels may be printed before their assets are registered.
std::string name_for(const Code& code, AssetStore* assets) {
    for (const AssetLayer layer : labelled_layers) {
        if (const std::optional<Asset> asset =
                assets != nullptr ? assets->find(layer, code.text) : std::nullopt) {
            if (asset->retired) {
                warn_on_stderr(code.text + " is retired");
            }
            return to_text(lookup(asset->fields, "name"));
        }
    }
    if (can_label(code)) {
        warn_on_stderr(code.text + " is not registered, so its label has no name");
    }
    return {};
}

int run_label(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const std::vector<std::string> wanted = arguments.all("CODE");
    std::vector<Label> labels;
    const auto collect = [&](AssetStore* assets) {
        for (const std::string& typed : wanted) {
            if (const std::optional<AssetLayer> layer = find_asset_layer(typed)) {
                add_layer(*layer, *assets, workspace.standards, labels);
            } else {
                const Code code = parse_code(typed, workspace.standards);
                labels.push_back({code, name_for(code, assets)});
            }
        }
    };
    const auto is_layer = [](const std::string& typed) { return find_asset_layer(typed).has_value(); };
    if (std::ranges::any_of(wanted, is_layer) ||
        std::filesystem::exists(workspace.folder / "didban.sqlite")) {
        Store store = workspace.open_store();
        store.read([&] { collect(&store.assets()); });
    } else {
        collect(nullptr);
    }
    const std::string file = *arguments.get("--output");
    write_labels(file, labels);
    fmt::print("{}\n", arguments.has("--json") ? to_json({{"file", file}, {"labels", std::ssize(labels)}})
                                               : fmt::format("Wrote {} label{} to {}", labels.size(),
                                                             labels.size() == 1 ? "" : "s", file));
    return 0;
}

}  // namespace

Command label_command() {
    return {"label",
            "Make QR labels for stations, vehicles and hydrants",
            {{"CODE", "Codes in any spelling, or stations, units or hydrants for a whole layer",
              Option::at_least_one},
             {"--output,-o", "A .pdf of A4 sheets, or a .png or .svg picture", Option::required, "FILE"}},
            run_label};
}

}  // namespace didban
