#include "services/maintenance/backup.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <mutex>

#include "dispatch/protocol.hpp"
#include "services/maintenance/postgres_backup.hpp"
#include "services/maintenance/zip_file.hpp"
#include "services/workspace/scratch_folder.hpp"
#include "store/database.hpp"
#include "store/sqlite/backup.hpp"
#include "util/file.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

namespace fs = std::filesystem;

bool is_backed_up(const fs::path& relative) {
    const fs::path folder = relative.parent_path();
    return relative == "didban.toml" || relative == "broker/password" ||
           ((folder == "tables" || folder == "tls") && !relative.filename().string().starts_with('.'));
}

store::FolderFiles files_of(const fs::path& folder) {
    store::FolderFiles files;
    for (const char* part : {".", "tables", "tls", "broker"}) {
        std::error_code missing;
        for (const fs::directory_entry& entry : fs::directory_iterator(folder / part, missing)) {
            if (const fs::path name = (part / entry.path().filename()).lexically_normal();
                entry.is_regular_file() && is_backed_up(name)) {
                files[name] = read_file(entry.path());
            }
        }
    }
    return files;
}

store::Findings check_store(store::Store store) {
    store::Findings findings;
    try {
        store.read([&] { findings = store.history().check(); });
    } catch (const SystemError& error) {
        findings.problems.emplace_back(error.what());
    }
    return findings;
}

std::string timestamp() {
    std::string text = to_rfc3339(std::chrono::floor<std::chrono::seconds>(clock_now()));
    std::erase_if(text, [](char letter) { return letter == ':' || letter == '-'; });
    return text;
}

/// Keeps the old store under a second name. It also stays under its own name until the restored store
/// replaces it.
void set_aside(const fs::path& store, const Notify& notify) {
    try {
        store::close_down(store);
    } catch (const store::StoreBusy&) {
        refuse("another program has {} open; close it first", store.string());
    } catch (const SystemError& error) {
        notify(fmt::format("The old store is damaged: {}", error.what()));
    }
    std::string aside = store.string() + ".before-" + timestamp();
    while (fs::exists(aside)) {
        aside += '+';
    }
    fs::create_hard_link(store, aside);
    for (const char* ending : {"-wal", "-shm"}) {
        std::error_code missing;
        fs::rename(store.string() + ending, aside + ending, missing);
    }
    notify("The old store is kept as " + aside);
}

/// The backup itself is sound even if this note cannot be written, as in a folder that is read-only.
void note_backup(const Workspace& workspace, const fs::path& file) {
    try {
        make_folder(workspace.folder);
        replace_file(workspace.folder / "last-backup",
                     fmt::format("{}\n{}", epoch_ms(clock_now()), fs::absolute(file).string()));
    } catch (const std::runtime_error& error) {
        spdlog::warn("the time of the backup could not be noted: {}", error.what());
    }
}

store::Findings copy_file_store(const Workspace& workspace, const fs::path& target, const fs::path& draft) {
    if (fs::weakly_canonical(fs::absolute(target))
            .string()
            .starts_with(fs::canonical(workspace.store_file()).string())) {
        refuse("{} would take the place of the store itself", target.string());
    }
    store::copy_store(workspace.store_file(), draft, files_of(workspace.folder));
    return check_store({draft, store::Store::Missing::refuse, workspace.settings.rules.track_gap});
}

Backup write_backup(const Workspace& workspace, fs::path target, const std::function<void()>& check_room) {
    const std::string& url = workspace.settings.store_url;
    workspace.open_store();
    if (fs::is_directory(target)) {
        target /= fmt::format("didban-{}.{}", timestamp(), url.empty() ? "sqlite" : "zip");
    }
    Replacement backup(target);
    const store::Findings findings =
        url.empty()
            ? copy_file_store(workspace, target, backup.path())
            : write_postgres_backup(url, workspace.settings.rules.track_gap, files_of(workspace.folder),
                                    {backup.path(), target.string(), check_room});
    // A damaged copy must not take the place of yesterday's good one.
    if (findings.problems.empty()) {
        fs::permissions(backup.path(), fs::perms::owner_read | fs::perms::owner_write);
        backup.commit();
        note_backup(workspace, target);
    }
    return {target, findings};
}

void put_back_missing_files(const Workspace& workspace, const store::FolderFiles& files) {
    for (const auto& [name, bytes] : files) {
        if (const fs::path path = workspace.folder / name; is_backed_up(name) && !fs::exists(path)) {
            make_folder(path.parent_path());
            replace_file(path, bytes);
        }
    }
}

[[noreturn]] void refuse_unsound_backup(const fs::path& source, const std::exception& error) {
    refuse("{} is not a sound backup that this Didban can read, and nothing was changed ({})",
           source.string(), error.what());
}

store::Findings restore_file_store(const Workspace& workspace, const fs::path& source, const Notify& notify) {
    Replacement restored(workspace.store_file());
    fs::copy_file(source, restored.path());
    fs::permissions(restored.path(), fs::perms::owner_read | fs::perms::owner_write);
    store::FolderFiles files;
    store::Findings findings;
    try {
        files = store::take_files(restored.path());
        findings =
            check_store({restored.path(), store::Store::Missing::refuse, workspace.settings.rules.track_gap});
    } catch (const std::runtime_error& error) {
        refuse_unsound_backup(source, error);
    }
    if (findings.problems.empty()) {
        if (fs::exists(workspace.store_file())) {
            set_aside(workspace.store_file(), notify);
        }
        restored.commit();
        put_back_missing_files(workspace, files);
    }
    return findings;
}

/// Returns the settings with `url` as their store. The old store may still be live, so they must not name it.
std::string settings_with_store(std::string_view settings, const std::string& url) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    if (settings.starts_with(byte_order_mark)) {
        settings.remove_prefix(byte_order_mark.size());
    }
    std::string text = "store = ";
    JsonWriter(text).text(url);
    for (const std::string_view line : split(settings, '\n')) {
        const std::string_view name = trim(line.substr(0, line.find('=')));
        if (name != "store" && name != "\"store\"" && name != "'store'") {
            text.append("\n").append(line);
        }
    }
    return text;
}

store::Findings restore_postgres_store(const Workspace& workspace, const fs::path& source,
                                       const ShardUrls& shard_urls, const Notify& notify) {
    const std::string& url = workspace.settings.store_url;
    PostgresBackup backup;
    try {
        backup = open_postgres_backup(source);
    } catch (const InputError& error) {
        refuse_unsound_backup(source, error);
    }
    if (url.empty()) {
        refuse("{} is the backup of a PostgreSQL store; name an empty database with --store",
               source.string());
    }
    std::vector<std::string> shards;
    shards.reserve(backup.dumps.shards.size());
    for (const auto& [name, regions] : backup.dumps.contents.shards) {
        shards.push_back(name);
    }
    for (const auto& [name, shard_url] : shard_urls) {
        if (!backup.dumps.shards.contains(name)) {
            refuse("the backup has no shard {}; its shards are: {}", printable(name),
                   shards.empty() ? "none" : join(shards, ", "));
        }
    }
    store::Findings findings =
        store::restore_dumps(backup.dumps, url, shard_urls, workspace.settings.rules.track_gap);
    if (!findings.problems.empty()) {
        return findings;
    }
    for (const std::string& name : shards) {
        if (!shard_urls.contains(name)) {
            notify(fmt::format("The shard {} was given no address, so its history is on the primary.", name));
        }
    }
    std::string& settings = backup.files["didban.toml"];
    settings = settings_with_store(settings, url);
    put_back_missing_files(workspace, backup.files);
    if (const fs::path file = workspace.folder / "didban.toml"; load_settings(file).store_url != url) {
        notify(fmt::format("{} does not name this database. Set store there, and on every other node.",
                           file.string()));
    }
    if (findings.fixes != backup.fixes) {
        fail(
            "the restored store can be used, but it has {} fixes and the backup had {}; keep the backup and "
            "the old store",
            findings.fixes, backup.fixes);
    }
    return findings;
}

}  // namespace

Backup back_up(const Workspace& workspace, const fs::path& target) {
    return write_backup(workspace, target, {});
}

std::optional<LastBackup> last_backup(const Workspace& workspace) {
    const fs::path path = workspace.folder / "last-backup";
    if (!fs::exists(path)) {
        return std::nullopt;
    }
    const std::string note = read_file(path);
    const std::size_t end = note.find('\n');
    const std::optional<std::int64_t> time_ms = whole_number(note.substr(0, end));
    if (!time_ms || end == std::string::npos) {
        return std::nullopt;
    }
    return LastBackup{from_epoch_ms(*time_ms), note.substr(end + 1)};
}

std::vector<fs::path> own_backups(const Workspace& workspace) {
    std::vector<fs::path> files;
    std::error_code missing;
    for (const fs::directory_entry& entry :
         fs::directory_iterator(workspace.folder / "web-backups", missing)) {
        if (entry.is_regular_file() && entry.path().filename().string().starts_with("didban-") &&
            (entry.path().extension() == ".sqlite" || entry.path().extension() == ".zip")) {
            files.push_back(entry.path());
        }
    }
    // The names hold the time, so their order is that of age.
    std::ranges::sort(files, std::greater());
    return files;
}

Backup back_up_to_own_folder(const Workspace& workspace) {
    static std::mutex one_at_a_time;
    const std::scoped_lock lock(one_at_a_time);
    // The size of a dump is not known before it is made, so the room is also checked while it is written.
    expect_disk_room(workspace,
                     workspace.settings.store_url.empty() ? fs::file_size(workspace.store_file()) : 0);
    // The folder is not named "backups", so that the files of a nightly command are never deleted here.
    make_folder(workspace.folder / "web-backups");
    Backup backup =
        write_backup(workspace, workspace.folder / "web-backups", [&] { expect_disk_room(workspace, 0); });
    const std::vector<fs::path> files = own_backups(workspace);
    for (std::size_t index = kept_backups; index < files.size(); ++index) {
        fs::remove(files[index]);
    }
    return backup;
}

store::Findings restore_backup(const Workspace& workspace, const fs::path& source, const Notify& notify,
                               const ShardUrls& shard_urls) {
    const Descriptor lock = workspace.lock();
    if (!fs::is_regular_file(source) || fs::file_size(source) == 0) {
        refuse("there is no backup at {}", source.string());
    }
    if (is_zip_file(source)) {
        return restore_postgres_store(workspace, source, shard_urls, notify);
    }
    if (!workspace.settings.store_url.empty() || !shard_urls.empty()) {
        refuse(
            "{} is not the backup of a PostgreSQL store. If it is one of SpatiaLite, restore it into a data "
            "folder that names no store, and then run `didban migrate`",
            source.string());
    }
    return restore_file_store(workspace, source, notify);
}

store::Findings check_workspace(const Workspace& workspace, const Notify& notify) {
    dispatch::all_scenarios(Standards(workspace.settings.edition, workspace.tables_folder()));
    store::Findings findings = check_store(workspace.open_store());
    std::error_code missing;
    if (const fs::file_status file = fs::status(workspace.store_file(), missing);
        !missing && (file.permissions() & fs::perms::others_all) != fs::perms::none) {
        notify(fmt::format("Other users of this machine can read the store; run `chmod -R o= {}`.",
                           workspace.folder.string()));
    }
    return findings;
}

}  // namespace didban::services
