#include "cli/filters.hpp"

#include "files/export/export.hpp"
#include "services/exports/layer_export.hpp"

namespace didban::cli {

layers::LayerQuery query_from(const Arguments& arguments, const Standards& standards) {
    layers::Parameters parameters;
    for (const std::string name :
         {"code", "bbox", "from", "to", "quality", "device", "percentile", "filter", "tolerance"}) {
        for (const std::string& value : arguments.all("--" + name)) {
            parameters.emplace_back(name, value);
        }
    }
    return layers::parse_feature_query(parameters, standards);
}

layers::LayerQuery layer_query_from(const Arguments& arguments, const services::Workspace& workspace,
                                    const layers::Layer& layer) {
    layers::LayerQuery query = query_from(arguments, workspace.standards);
    for (const std::string& warning : services::resolve_partial_codes(workspace, layer, query)) {
        files::warn_on_stderr(warning);
    }
    return query;
}

std::vector<Option> selection_options() {
    return {{"--code", "Only this code, or all under a partial one such as M-6; may be repeated",
             Option::many, "CODE"},
            {"--from", "The start: Jalali or Gregorian, in Tehran time unless it has an offset",
             Option::value, "TIME"},
            {"--to", "The end; a date alone includes that whole day", Option::value, "TIME"}};
}

}  // namespace didban::cli
