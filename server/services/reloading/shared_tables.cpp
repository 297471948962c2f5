#include "services/reloading/shared_tables.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <optional>

#include "store/postgres/shared_texts.hpp"
#include "util/csv.hpp"
#include "util/file.hpp"
#include "util/hash.hpp"

namespace didban::services {
namespace {

namespace fs = std::filesystem;

/// The name of the mappings among the shared texts. The other names are those of tables.
constexpr const char* mappings_name = "mappings";

/// A hash of each table and mapping of a folder, and of the order of the mappings.
using FolderRecord = std::map<std::string, std::string>;

constexpr std::string_view topic_prefix = "topic ";
constexpr const char* order_key = "order";

std::string text_hash(std::string_view text) {
    return fmt::format("{:016x}", stable_hash(text));
}

FolderRecord record_of(const OperatorTables& own) {
    FolderRecord record;
    for (const auto& [name, csv] : own.tables) {
        record[name] = text_hash(csv);
    }
    std::string order;
    for (const auto& [topic, toml] : own.mappings) {
        record[std::string(topic_prefix) + topic] = text_hash(toml);
        order += topic + "\n";
    }
    record[order_key] = text_hash(order);
    return record;
}

bool has_recorded(const FolderRecord& record, const std::string& key, std::string_view text) {
    return record.contains(key) && record.at(key) == text_hash(text);
}

/// The name starts with a dot, which keeps it out of backups. It would be wrong for any other folder.
fs::path record_file(const Workspace& workspace) {
    return workspace.tables_folder() / ".compared";
}

/// The record is empty if the folder has never been compared with the store.
FolderRecord read_folder_record(const Workspace& workspace) {
    FolderRecord record;
    if (fs::exists(record_file(workspace))) {
        const std::string text = read_file(record_file(workspace));
        CsvReader reader(text);
        for (std::vector<std::string> cells; reader.next(cells);) {
            record[cells.front()] = cells.back();
        }
    }
    return record;
}

/// A table of the folder wins only if it is an edit of the one that the store holds.
void merge_code_tables(const TableTexts& own, const FolderRecord& record, TableTexts& shared) {
    for (const auto& [name, csv] : own) {
        if (!shared.contains(name) || has_recorded(record, name, shared.at(name))) {
            shared[name] = csv;
        }
    }
}

/// Mappings are merged by topic, because each node's settings may hold only some of them. A mapping that one
/// node has removed is put back by any node that still has it, so that its trackers are still read.
void merge_mappings(const OperatorTables& own, const FolderRecord& record, std::vector<MappingText>& shared) {
    const FolderRecord present = record_of(own);
    std::erase_if(shared, [&](const MappingText& mapping) {
        const std::string key = std::string(topic_prefix) + mapping.topic;
        return record.contains(key) && !present.contains(key);
    });
    bool takes_own_order = !record.contains(order_key) || record.at(order_key) != present.at(order_key);
    for (const MappingText& mapping : own.mappings) {
        const auto known = std::ranges::find(shared, mapping.topic, &MappingText::topic);
        if (known == shared.end()) {
            shared.push_back(mapping);
            takes_own_order = true;
        } else if (!record.empty() &&
                   !has_recorded(record, std::string(topic_prefix) + mapping.topic, mapping.toml)) {
            *known = mapping;
        }
    }
    if (takes_own_order) {
        std::ranges::stable_sort(shared, {}, [&](const MappingText& mapping) {
            return std::ranges::find(own.mappings, mapping.topic, &MappingText::topic) - own.mappings.begin();
        });
    }
}

OperatorTables from_shared_texts(store::SharedTexts texts) {
    std::vector<MappingText> mappings = split_mappings(texts[mappings_name], "the mappings in the store");
    texts.erase(mappings_name);
    return {std::move(texts), std::move(mappings)};
}

OperatorTables merged_tables(const OperatorTables& own, const FolderRecord& record, OperatorTables shared) {
    merge_code_tables(own.tables, record, shared.tables);
    merge_mappings(own, record, shared.mappings);
    return shared;
}

/// Replaces a table of the folder with the store's. An edit that was never shared is kept under another name.
void take_shared_table(const Workspace& workspace, const FolderRecord& record, const std::string& name,
                       const std::string& csv) {
    const fs::path file = table_file(workspace.tables_folder(), name);
    if (fs::exists(file)) {
        if (const std::string old = read_file(file); old != csv && !has_recorded(record, name, old)) {
            const fs::path aside = fmt::format("{}.before-{}", file.string(), epoch_ms(clock_now()));
            replace_file(aside, old);
            spdlog::warn("the store holds another table {}, so this node's own is kept as {}", name,
                         aside.string());
        }
    }
    write_if_changed(file, csv);
}

}  // namespace

void use_shared_tables(Workspace& workspace) {
    Settings& settings = workspace.settings;
    if (settings.store_url.empty()) {
        return;
    }
    try {
        const OperatorTables shared = from_shared_texts(store::read_shared_texts(settings.store_url));
        const FolderRecord record = read_folder_record(workspace);
        TableTexts tables = shared.tables;
        merge_code_tables(workspace.standards.additions(), record, tables);
        workspace.standards = Standards(settings.edition, tables);
        settings.text = join_mappings(
            merged_tables({{}, split_mappings(settings.text, "didban.toml")}, record, shared).mappings);
    } catch (const std::runtime_error& error) {
        // A command that needs the store or the mappings meets the same fault, and reports it in its place.
        spdlog::debug("the folder's own tables are used: {}", error.what());
    }
}

void share_table(const Workspace& workspace, const std::string& name, const std::string& csv) {
    workspace.open_store(store::Store::Missing::create);
    store::change_shared_texts(workspace.settings.store_url,
                               [&](store::SharedTexts& texts) { texts[name] = csv; });
}

OperatorTables exchange_tables(const Workspace& workspace, OperatorTables& own) {
    const std::string& url = workspace.settings.store_url;
    const FolderRecord record = read_folder_record(workspace);
    const OperatorTables stored = from_shared_texts(store::read_shared_texts(url));
    OperatorTables agreed = merged_tables(own, record, stored);
    if (agreed != stored) {
        // The merge is repeated under the lock, because another node may have come first.
        store::change_shared_texts(url, [&](store::SharedTexts& texts) {
            agreed = merged_tables(own, record, from_shared_texts(texts));
            checked_standards(workspace.settings.edition, agreed.tables, agreed.tables);
            texts = agreed.tables;
            texts[mappings_name] = join_mappings(agreed.mappings);
        });
    }
    for (const auto& [name, csv] : agreed.tables) {
        if (!own.tables.contains(name) || own.tables.at(name) != csv) {
            take_shared_table(workspace, record, name, csv);
        }
    }
    own.tables = agreed.tables;
    std::string lines;
    for (const auto& [key, hash] : record_of(own)) {
        lines += csv_record({key, hash});
    }
    write_if_changed(record_file(workspace), lines);
    write_if_changed(workspace.folder / "mappings-in-use.toml",
                     "# The mappings of all nodes. Didban writes this file for you to read.\n\n" +
                         join_mappings(agreed.mappings));
    for (const MappingText& mapping : own.mappings) {
        if (std::ranges::count(agreed.mappings, mapping) == 0) {
            spdlog::warn("the mapping of {} was changed through another node; see mappings-in-use.toml",
                         mapping.topic);
        }
    }
    return agreed;
}

}  // namespace didban::services
