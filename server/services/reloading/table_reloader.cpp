#include "services/reloading/table_reloader.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "dispatch/phrases.hpp"
#include "services/authentication/broker_setup.hpp"
#include "services/reloading/shared_tables.hpp"
#include "store/postgres/shared_texts.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

std::vector<std::filesystem::path> reloaded_files(const Workspace& workspace) {
    std::vector<std::filesystem::path> files{workspace.folder / "didban.toml"};
    for (const StandardTable& table : workspace.standards.tables()) {
        files.push_back(table_file(workspace.tables_folder(), table.name));
    }
    return files;
}

}  // namespace

TableReloader::TableReloader(const Workspace& workspace, decode::Decoder& decoder, bool has_private_broker)
    : workspace_(workspace),
      standards_(workspace.standards),
      decoder_(decoder),
      has_private_broker_(has_private_broker),
      settings_file_(workspace.folder / "didban.toml"),
      files_(reloaded_files(workspace)),
      own_{standards_.additions(), {}},
      mappings_in_use_(split_mappings(workspace.settings.text, settings_file_.string())) {
    read_own_tables();
    read_own_mappings();
    update();
    write_tables_in_use();
}

void TableReloader::check(const RaiseAlert& raise) {
    if (files_.has_settled_change()) {
        earlier_problems_ = std::exchange(problems_, {});
        read_own_tables();
        read_own_mappings();
        has_own_change_ = true;
    }
    update();
    if (must_drop_caches_) {
        store::Store store = workspace_.open_store();
        write_tables_in_use();
        if (has_private_broker_) {
            // This makes the broker's plugin read the tables again.
            write_broker_credentials(workspace_, store);
        }
        store.write([&] { store.note_new_tables(); });
        must_drop_caches_ = false;
    }
    for (; !alerts_due_.empty(); alerts_due_.pop_back()) {
        raise("table_refused", dispatch::phrase("table_refused", {{"", alerts_due_.back()}}));
    }
}

void TableReloader::read_own_tables() {
    const auto read = [&](const std::string& name) {
        const std::filesystem::path file = table_file(workspace_.tables_folder(), name);
        return files_.exists(file) ? std::optional(files_.text(file)) : std::nullopt;
    };
    SoundTables sound = newest_sound_tables(standards_.edition(), own_.tables, read);
    own_.tables = std::move(sound.tables);
    for (const std::string& problem : sound.problems) {
        note_problem(problem);
    }
}

void TableReloader::read_own_mappings() {
    try {
        const std::string& text = files_.text(settings_file_);
        if (text.empty() && !own_.mappings.empty()) {
            // A write that failed on a full disk leaves an empty file.
            note_problem("didban.toml is empty; to remove every mapping, leave a comment in it");
        } else {
            own_.mappings = split_mappings(text, settings_file_.string());
        }
    } catch (const InputError& error) {
        note_problem(error.what());
    }
}

void TableReloader::update() {
    const std::string& url = workspace_.settings.store_url;
    const std::int64_t version = url.empty() ? 0 : store::shared_texts_version(url);
    if (!has_own_change_ && version == shared_version_) {
        return;
    }
    try {
        use(url.empty() ? own_ : exchange_tables(workspace_, own_));
    } catch (const InputError& error) {
        note_problem(error.what());
    }
    has_own_change_ = false;
    shared_version_ = version;
}

void TableReloader::use(const OperatorTables& wanted) {
    if (wanted.mappings != mappings_in_use_) {
        decoder_.replace_mappings(decode::parse_mappings(join_mappings(wanted.mappings), "the mappings"));
        mappings_in_use_ = wanted.mappings;
        spdlog::info("loaded the changed mappings");
    }
    if (wanted.tables != standards_.additions()) {
        standards_.replace_tables(checked_standards(standards_.edition(), wanted.tables, wanted.tables));
        must_drop_caches_ = true;
        spdlog::info("loaded the changed tables");
    }
}

void TableReloader::write_tables_in_use() const {
    const std::filesystem::path folder = workspace_.tables_in_use_folder();
    make_folder(folder);
    const TableTexts& additions = standards_.additions();
    for (const StandardTable& table : standards_.tables()) {
        if (additions.contains(table.name)) {
            write_if_changed(table_file(folder, table.name), additions.at(table.name));
        } else {
            std::filesystem::remove(table_file(folder, table.name));
        }
    }
}

void TableReloader::note_problem(const std::string& problem) {
    const bool is_known =
        std::ranges::count(problems_, problem) + std::ranges::count(earlier_problems_, problem) > 0;
    problems_.push_back(problem);
    if (!is_known) {
        spdlog::error("the earlier table or mappings stay in use: {}", problem);
        alerts_due_.push_back(printable(problem, 400));
    }
}

}  // namespace didban::services
