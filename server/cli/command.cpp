#include "cli/command.hpp"

#include <fmt/core.h>

#include "codes/persian.hpp"
#include "util/text.hpp"

namespace didban::cli {

std::vector<std::string> Arguments::all(std::string_view name) const {
    const auto found = given.find(name);
    return found == given.end() ? std::vector<std::string>() : found->second;
}

std::optional<std::string> Arguments::get(std::string_view name) const {
    const std::vector<std::string> values = all(name);
    return values.empty() ? std::nullopt : std::optional(values.back());
}

std::optional<double> Arguments::number(std::string_view name, double least, double most) const {
    const std::optional<std::string> text = get(name);
    const std::optional<double> number = text ? parse_decimal(*text) : std::nullopt;
    if (text && !(number && *number >= least && *number <= most)) {
        throw UsageError(
            fmt::format("{} takes a number from {} to {}, not '{}'", name, least, most, printable(*text)));
    }
    return number;
}

}  // namespace didban::cli
