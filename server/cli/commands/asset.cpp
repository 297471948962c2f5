#include "cli/listing.hpp"
#include "cli/workspace_options.hpp"
#include "decode/json/request.hpp"
#include "decode/position_text.hpp"
#include "registry/asset_editor.hpp"
#include "registry/views.hpp"
#include "services/registry/registry_service.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

registry::AssetEdit edit_from(const Arguments& arguments) {
    registry::AssetEdit edit;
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
        edit.geometry = decode::parse_lat_lon(*at);
    } else if (const auto geometry = arguments.get("--geometry")) {
        edit.geometry = decode::parse_json_geometry(*geometry);
    }
    return edit;
}

void print_asset(const registry::Asset& asset, const Standards& standards, bool as_json) {
    if (as_json) {
        fmt::print("{}\n", registry::asset_json(asset, standards));
        return;
    }
    Properties lines = registry::properties_of(asset);
    for (const auto& [name, value] : asset.extra) {
        lines.emplace_back("extra." + name, value);
    }
    if (const std::optional<Code> code = registry::national_code(asset, standards)) {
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

services::AssetName name_from(const Arguments& arguments) {
    return {*arguments.get("CODE"), layer_option(arguments)};
}

/// Prints the asset that `call` returns.
int print_result(const Arguments& arguments,
                 const std::function<registry::Asset(const services::RegistryService&)>& call) {
    const services::Workspace workspace = open_workspace(arguments);
    print_asset(call({workspace, "command line"}), workspace.standards, arguments.has("--json"));
    return 0;
}

int add_asset(const Arguments& arguments) {
    const registry::AssetLayer layer = registry::asset_layer_named(*arguments.get("LAYER"));
    registry::AssetEdit edit = edit_from(arguments);
    edit.values.emplace_back("code", *arguments.get("CODE"));
    return print_result(
        arguments, [&](const services::RegistryService& service) { return service.create(layer, edit); });
}

/// Runs a call of the service that needs only the asset's name.
template <auto Method>
int run_on_asset(const Arguments& arguments) {
    return print_result(arguments, [&](const services::RegistryService& service) {
        return (service.*Method)(name_from(arguments));
    });
}

int run_edit(const Arguments& arguments) {
    registry::AssetEdit edit = edit_from(arguments);
    if (edit.values.empty() && !edit.geometry) {
        throw UsageError("say what to change, with --name, --set, --at or --geometry");
    }
    return print_result(arguments, [&](const services::RegistryService& service) {
        return service.edit(name_from(arguments), [&](const registry::Asset& /*stored*/) { return edit; });
    });
}

int run_history(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    std::vector<Properties> rows;
    for (const registry::AssetChange& entry :
         services::RegistryService(workspace, "command line").history(name_from(arguments))) {
        rows.push_back(registry::properties_of(entry));
    }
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
          audited(run_on_asset<&services::RegistryService::retire>)},
         {"restore", "Bring back a retired asset", naming,
          audited(run_on_asset<&services::RegistryService::restore>)},
         {"show", "Show the asset that has a typed or scanned code", naming,
          run_on_asset<&services::RegistryService::find>},
         {"history", "List the changes to an asset", naming, run_history}}};
}

}  // namespace didban::cli
