#include "decode/json/formats.hpp"

namespace didban::decode {

std::optional<double> optional_number(Json value, std::string_view name, Decoded& out) {
    if (const std::optional<std::string_view> text = value.text(); text && means_unknown(*text)) {
        return std::nullopt;
    }
    try {
        return value.number(name);
    } catch (const InputError& error) {
        add_problem(out, fmt::format("{}; the fix is kept without it", error.what()));
        return std::nullopt;
    }
}

void add_alarms(Report& report, Json names) {
    if (names.is_array()) {
        names.for_each([&](std::string_view, Json name) { add_alarms(report, name); });
    } else if (const std::optional<std::string> text = names.label()) {
        add_alarms(report, *text);
    } else if (names.flag() == true) {
        add_alarms(report, "general");
    }
}

}  // namespace didban::decode
