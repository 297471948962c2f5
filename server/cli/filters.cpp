#include "cli/filters.hpp"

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

std::vector<Option> selection_options() {
    return {{"--code", "Only this code, in any spelling; may be repeated", Option::many, "CODE"},
            {"--from", "The start: Jalali or Gregorian, in Tehran time unless it has an offset",
             Option::value, "TIME"},
            {"--to", "The end; a date alone includes that whole day", Option::value, "TIME"}};
}

}  // namespace didban::cli
