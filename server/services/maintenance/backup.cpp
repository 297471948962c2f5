#include "services/maintenance/backup.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <mutex>

#include "dispatch/protocol.hpp"
#include "services/workspace/scratch_folder.hpp"
#include "store/database.hpp"
#include "store/sqlite/backup.hpp"
#include "util/file.hpp"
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

void expect_file_store(const Workspace& workspace) {
    if (!workspace.settings.store_url.empty()) {
        refuse(
            "a PostgreSQL store is backed up and restored with PostgreSQL's own tools; see "
            "docs/administrator/cluster.md");
    }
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
        replace_file(workspace.folder / "last-backup",
                     fmt::format("{}\n{}", epoch_ms(clock_now()), fs::absolute(file).string()));
    } catch (const std::runtime_error& error) {
        spdlog::warn("the time of the backup could not be noted: {}", error.what());
    }
}

}  // namespace

Backup back_up(const Workspace& workspace, fs::path target) {
    expect_file_store(workspace);
    workspace.open_store();
    if (fs::is_directory(target)) {
        target /= fmt::format("didban-{}.sqlite", timestamp());
    }
    if (fs::weakly_canonical(fs::absolute(target))
            .string()
            .starts_with(fs::canonical(workspace.store_file()).string())) {
        refuse("{} would take the place of the store itself", target.string());
    }
    Replacement backup(target);
    store::copy_store(workspace.store_file(), backup.path(), files_of(workspace.folder));
    fs::permissions(backup.path(), fs::perms::owner_read | fs::perms::owner_write);
    const store::Findings findings =
        check_store({backup.path(), store::Store::Missing::refuse, workspace.settings.rules.track_gap});
    // A damaged copy must not take the place of yesterday's good one.
    if (findings.problems.empty()) {
        backup.commit();
        note_backup(workspace, target);
    }
    return {target, findings};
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
            entry.path().extension() == ".sqlite") {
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
    expect_file_store(workspace);
    expect_disk_room(workspace, fs::file_size(workspace.store_file()));
    // The folder is not named "backups", so that the files of a nightly command are never deleted here.
    make_folder(workspace.folder / "web-backups");
    Backup backup = back_up(workspace, workspace.folder / "web-backups");
    const std::vector<fs::path> files = own_backups(workspace);
    for (std::size_t index = kept_backups; index < files.size(); ++index) {
        fs::remove(files[index]);
    }
    return backup;
}

store::Findings restore_backup(const Workspace& workspace, const fs::path& source, const Notify& notify) {
    expect_file_store(workspace);
    const Descriptor lock = workspace.lock();
    Replacement restored(workspace.store_file());
    if (!fs::is_regular_file(source) || fs::file_size(source) == 0) {
        refuse("there is no backup at {}", source.string());
    }
    fs::copy_file(source, restored.path());
    fs::permissions(restored.path(), fs::perms::owner_read | fs::perms::owner_write);
    store::FolderFiles files;
    store::Findings findings;
    try {
        files = store::take_files(restored.path());
        findings =
            check_store({restored.path(), store::Store::Missing::refuse, workspace.settings.rules.track_gap});
    } catch (const std::runtime_error& error) {
        refuse("{} is not a sound backup that this Didban can read, and nothing was changed ({})",
               source.string(), error.what());
    }
    if (findings.problems.empty()) {
        if (fs::exists(workspace.store_file())) {
            set_aside(workspace.store_file(), notify);
        }
        restored.commit();
        for (const auto& [name, bytes] : files) {
            if (const fs::path path = workspace.folder / name; is_backed_up(name) && !fs::exists(path)) {
                make_folder(path.parent_path());
                replace_file(path, bytes);
            }
        }
    }
    return findings;
}

store::Findings check_workspace(const Workspace& workspace, const Notify& notify) {
    dispatch::all_scenarios(workspace.standards);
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
