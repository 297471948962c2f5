#include "services/reloading/operator_tables.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "decode/mapping/mapping.hpp"
#include "dispatch/protocol.hpp"
#include "files/import/standard_tables.hpp"
#include "util/error.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::services {

std::vector<MappingText> split_mappings(std::string_view settings, std::string_view source) {
    const std::vector<decode::Mapping> parsed = decode::parse_mappings(settings, source);
    const toml::table all = toml::parse(settings);
    std::vector<MappingText> mappings;
    for (std::size_t index = 0; index < parsed.size(); ++index) {
        if (std::ranges::count(mappings, parsed[index].topic, &MappingText::topic) == 0) {
            toml::array section;
            section.push_back(*all["mapping"][index].as_table());
            std::ostringstream text;
            text << toml::table{{"mapping", std::move(section)}} << "\n\n";
            mappings.push_back({parsed[index].topic, text.str()});
        }
    }
    return mappings;
}

std::string join_mappings(const std::vector<MappingText>& mappings) {
    std::string text;
    for (const MappingText& mapping : mappings) {
        text += mapping.toml;
    }
    return text;
}

Standards checked_standards(Edition edition, const TableTexts& tables, const TableTexts& before) {
    Standards standards(edition, tables);
    for (const StandardTable& table : standards.tables()) {
        const auto text = tables.find(table.name);
        if (text == tables.end() || (before.contains(table.name) && before.at(table.name) == text->second)) {
            continue;
        }
        try {
            if (!is_utf8(text->second) || text->second.find('\0') != std::string::npos) {
                fail("it is cut short, or is not in UTF-8");
            }
            files::check_added_rows(table, standards);
        } catch (const std::runtime_error& error) {
            refuse("{}: {}", table_file("tables", table.name).string(), error.what());
        }
    }
    dispatch::all_scenarios(standards);
    return standards;
}

// Each changed file is tried alone, so that a bad one does not hold up the others. Tables name each other's
// rows, so those that fail are tried again for as long as another one succeeds.
SoundTables newest_sound_tables(Edition edition, TableTexts earlier,
                                const std::function<std::optional<std::string>(const std::string&)>& read) {
    const Standards built_in;
    SoundTables sound{std::move(earlier), {}};
    for (bool has_advanced = true; std::exchange(has_advanced, false);) {
        sound.problems.clear();
        for (const StandardTable& table : built_in.tables()) {
            try {
                TableTexts tables = sound.tables;
                if (std::optional<std::string> text = read(table.name)) {
                    tables[table.name] = std::move(*text);
                } else {
                    tables.erase(table.name);
                }
                if (tables != sound.tables) {
                    checked_standards(edition, tables, sound.tables);
                    sound.tables = std::move(tables);
                    has_advanced = true;
                }
            } catch (const InputError& error) {
                sound.problems.emplace_back(error.what());
            }
        }
    }
    return sound;
}

std::filesystem::path table_file(const std::filesystem::path& folder, const std::string& name) {
    return folder / (name + ".csv");
}

void write_if_changed(const std::filesystem::path& file, const std::string& text) {
    if (!std::filesystem::exists(file) || read_file(file) != text) {
        make_folder(file.parent_path());
        replace_file(file, text);
    }
}

}  // namespace didban::services
