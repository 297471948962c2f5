#include "layers/reports/columns.hpp"

#include "codes/calendar.hpp"

namespace didban::layers {

std::string day_text(std::chrono::sys_days day, bool jalali) {
    const JalaliDate date = to_jalali(day);
    return jalali ? fmt::format("{}/{:02}/{:02}", date.year, date.month, date.day)
                  : to_rfc3339(day).substr(0, 10);
}

std::string clock_text(Time time, bool jalali) {
    const Time shown = to_wall_clock(time);
    return day_text(std::chrono::floor<std::chrono::days>(shown), jalali) + " " +
           to_rfc3339(shown).substr(11, 8);
}

std::optional<CodeKind> command_level_named(std::string_view name) {
    for (const CodeKind level : command_levels) {
        if (name_of(level) == name) {
            return level;
        }
    }
    return std::nullopt;
}

std::vector<Field> command_fields(std::span<const CodeKind> levels) {
    std::vector<Field> fields;
    for (const CodeKind level : levels) {
        fields.push_back({std::string(name_of(level))});
        fields.push_back({fmt::format("{}_name", name_of(level))});
    }
    return fields;
}

std::vector<std::string> command_texts(std::span<const CodeKind> levels, std::string_view code,
                                       std::string_view other_code, const Standards& standards) {
    std::vector<std::string> texts;
    for (const CodeKind level : levels) {
        const PartialCode command =
            command_of(names_a_command(code, standards) ? code : other_code, level, standards)
                .value_or(PartialCode());
        texts.push_back(command.text);
        texts.push_back(command.name.fa);
    }
    return texts;
}

}  // namespace didban::layers
