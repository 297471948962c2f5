#include "app/listing.hpp"
#include "app/workspace.hpp"
#include "core/text.hpp"
#include "decode/position_text.hpp"
#include "decode/request.hpp"
#include "registry/keeper.hpp"
#include "registry/views.hpp"

namespace didban {
namespace {

AssetEdit edit_from(const Arguments& arguments) {
    AssetEdit edit;
    if (const auto name = arguments.get("--name")) {
        edit.values.emplace_back("name", *name);
    }
    for (const std::string& setting : arguments.all("--set")) {
        const std::size_t sign = setting.find('=');
        if (sign == std::string::npos) {
            throw UsageError(fmt::format("--set takes FIELD=VALUE, not '{}'", printable(setting)));
        }
        edit.values.emplace_back(trim(setting.substr(0, sign)), setting.substr(sign + 1));
    }
    if (arguments.has("--at") && arguments.has("--geometry")) {
        throw UsageError("give --at or --geometry, not both");
    }
    if (const auto at = arguments.get("--at")) {
        edit.geometry = parse_lat_lon(*at);
    } else if (const auto geometry = arguments.get("--geometry")) {
        edit.geometry = parse_json_geometry(*geometry);
    }
    return edit;
}

void print_asset(const Asset& asset, const Standards& standards, bool as_json) {
    if (as_json) {
        fmt::print("{}\n", asset_json(asset, standards));
        return;
    }
    Properties lines = properties_of(asset);
    for (const auto& [name, value] : asset.extra) {
        lines.emplace_back("extra." + name, value);
    }
    if (const std::optional<Code> code = national_code(asset, standards)) {
        lines.emplace_back("meaning", code->meaning.en);
        for (const Bilingual& warning : code->warnings) {
            lines.emplace_back("warning", warning.en);
        }
    }
    for (const auto& [name, value] : lines) {
        if (!is_null(value)) {
            fmt::print("{}: {}\n", printable(name), printable(to_text(value), 1000));
        }
    }
}

Asset named_asset(const Arguments& arguments, Store& store, const Standards& standards) {
    return look_up(store.assets(), standards, *arguments.get("CODE"), layer_option(arguments));
}

Stamp stamp_now() {
    return {clock_now(), "command line"};
}

int add_asset(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const AssetLayer layer = asset_layer_named(*arguments.get("LAYER"));
    AssetEdit edit = edit_from(arguments);
    edit.values.emplace_back("code", *arguments.get("CODE"));
    Store store = workspace.open_store(Store::Missing::create);
    Asset asset;
    store.write(
        [&] { asset = Keeper(store.assets(), workspace.standards, stamp_now()).create(layer, edit); });
    print_asset(asset, workspace.standards, arguments.has("--json"));
    return 0;
}

int change(const Arguments& arguments, const std::function<Asset(Keeper&, const Asset&)>& how) {
    const Workspace workspace(arguments);
    Store store = workspace.open_store();
    Asset asset;
    store.write([&] {
        Keeper keeper(store.assets(), workspace.standards, stamp_now());
        asset = how(keeper, named_asset(arguments, store, workspace.standards));
    });
    print_asset(asset, workspace.standards, arguments.has("--json"));
    return 0;
}

int run_edit(const Arguments& arguments) {
    const AssetEdit edit = edit_from(arguments);
    if (edit.values.empty() && !edit.geometry) {
        throw UsageError("say what to change, with --name, --set, --at or --geometry");
    }
    return change(arguments, [&](Keeper& keeper, const Asset& asset) { return keeper.edit(asset, edit); });
}

int show_asset(const Arguments& arguments) {
    const Workspace workspace(arguments);
    Store store = workspace.open_store();
    store.read([&] {
        print_asset(named_asset(arguments, store, workspace.standards), workspace.standards,
                    arguments.has("--json"));
    });
    return 0;
}

int run_history(const Arguments& arguments) {
    const Workspace workspace(arguments);
    Store store = workspace.open_store();
    std::vector<Properties> rows;
    store.read([&] {
        const Asset asset = named_asset(arguments, store, workspace.standards);
        for (const AssetChange& entry : store.assets().history(asset.layer, asset.code)) {
            rows.push_back(properties_of(entry));
        }
    });
    print_rows(rows, arguments);
    return 0;
}

}  // namespace

Command asset_command() {
    const Option code{"CODE", "The asset's code, in any spelling", Option::required};
    const std::vector<Option> naming{
        code, {"--layer", "Needed only if two layers have the code", Option::value, "LAYER"}};
    const auto with_values = [](std::vector<Option> options) {
        options.insert(
            options.end(),
            {{"--name", "The name", Option::value, "TEXT"},
             {"--at", "The position", Option::value, "LAT,LON"},
             {"--geometry", "A zone's area, as a GeoJSON geometry", Option::value, "JSON"},
             {"--set", "A field, or extra.NAME for a column of your own; an empty value removes it",
              Option::many, "FIELD=VALUE"}});
        return options;
    };
    return {
        "asset",
        "Add, edit, retire and show stations, hydrants, hospitals, units and zones",
        {},
        {},
        {{"add", "Register an asset",
          with_values({{"LAYER", "stations, hydrants, hospitals, units or zones", Option::required}, code}),
          audited(add_asset)},
         {"edit", "Change an asset", with_values(naming), audited(run_edit)},
         {"retire", "Take an asset off the map; its code is never reused", naming,
          audited([](const Arguments& arguments) { return change(arguments, &Keeper::retire); })},
         {"restore", "Bring back a retired asset", naming,
          audited([](const Arguments& arguments) { return change(arguments, &Keeper::restore); })},
         {"show", "Show the asset that has a typed or scanned code", naming, show_asset},
         {"history", "List the changes to an asset", naming, run_history}}};
}

}  // namespace didban
