#include "store/backup.hpp"

#include "app/workspace.hpp"
#include "core/file.hpp"
#include "core/json_writer.hpp"
#include "core/text.hpp"
#include "dispatch/protocol.hpp"
#include "store/archive.hpp"
#include "store/database.hpp"

namespace didban {
namespace {

namespace fs = std::filesystem;

bool is_backed_up(const fs::path& relative) {
    const fs::path folder = relative.parent_path();
    return relative == "didban.toml" || relative == "broker/password" ||
           ((folder == "tables" || folder == "tls") && !relative.filename().string().starts_with('.'));
}

FolderFiles files_of(const fs::path& folder) {
    FolderFiles files;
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

Findings check_store(Store store) {
    Findings findings;
    try {
        store.read([&] { findings = store.archive().check(); });
    } catch (const SystemError& error) {
        findings.problems.emplace_back(error.what());
    }
    return findings;
}

int conclude(const Findings& findings, const std::string& what, const Arguments& arguments) {
    for (const std::string& problem : findings.problems) {
        fmt::print(stderr, "didban: {}\n", printable(problem, 1000));
    }
    const bool is_sound = findings.problems.empty();
    fmt::print("{}\n", arguments.has("--json") ? to_json({{"sound", is_sound},
                                                          {"units", findings.units},
                                                          {"fixes", findings.fixes},
                                                          {"incidents", findings.incidents}})
                       : is_sound ? fmt::format("{}: {} units, {} fixes, {} incidents.", what, findings.units,
                                                findings.fixes, findings.incidents)
                                  : "It is damaged, and nothing was changed.");
    return is_sound ? 0 : 1;
}

void expect_file_store(const Workspace& workspace) {
    if (!workspace.settings.store_url.empty()) {
        refuse(
            "a PostgreSQL store is backed up and restored with PostgreSQL's own tools; see docs/cluster.md");
    }
}

std::string timestamp() {
    std::string text = to_rfc3339(std::chrono::floor<std::chrono::seconds>(clock_now()));
    std::erase_if(text, [](char letter) { return letter == ':' || letter == '-'; });
    return text;
}

int run_backup(const Arguments& arguments) {
    const Workspace workspace(arguments);
    expect_file_store(workspace);
    workspace.open_store();
    if (arguments.has("FILE") == arguments.has("--output")) {
        throw UsageError("name one FILE or folder to back up to");
    }
    fs::path target = arguments.get(arguments.has("FILE") ? "FILE" : "--output").value();
    target = fs::is_directory(target) ? target / fmt::format("didban-{}.sqlite", timestamp()) : target;
    if (fs::weakly_canonical(fs::absolute(target))
            .string()
            .starts_with(fs::canonical(workspace.store_file()).string())) {
        refuse("{} would take the place of the store itself", target.string());
    }
    Replacement backup(target);
    copy_store(workspace.store_file(), backup.path(), files_of(workspace.folder));
    fs::permissions(backup.path(), fs::perms::owner_read | fs::perms::owner_write);
    const Findings findings =
        check_store({backup.path(), Store::Missing::refuse, workspace.settings.rules.track_gap});
    // A damaged copy must not take the place of yesterday's good one.
    if (findings.problems.empty()) {
        backup.commit();
    }
    return conclude(findings, "Backed up to " + target.string(), arguments);
}

/// Leaves the store in place until the restored one takes its name.
void set_aside(const fs::path& store) {
    try {
        close_down(store);
    } catch (const StoreBusy&) {
        refuse("another program has {} open; close it first", store.string());
    } catch (const SystemError& error) {
        fmt::print(stderr, "The old store is damaged: {}\n", error.what());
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
    fmt::print(stderr, "The old store is kept as {}\n", aside);
}

int run_restore(const Arguments& arguments) {
    const Workspace workspace(arguments);
    expect_file_store(workspace);
    const fs::path source = *arguments.get("FILE");
    const Descriptor lock = workspace.lock();
    Replacement restored(workspace.store_file());
    if (!fs::is_regular_file(source) || fs::file_size(source) == 0) {
        refuse("there is no backup at {}", source.string());
    }
    fs::copy_file(source, restored.path());
    fs::permissions(restored.path(), fs::perms::owner_read | fs::perms::owner_write);
    FolderFiles files;
    Findings findings;
    try {
        files = take_files(restored.path());
        findings = check_store({restored.path(), Store::Missing::refuse, workspace.settings.rules.track_gap});
    } catch (const std::runtime_error& error) {
        refuse("{} is not a sound backup that this Didban can read, and nothing was changed ({})",
               source.string(), error.what());
    }
    if (findings.problems.empty()) {
        if (fs::exists(workspace.store_file())) {
            set_aside(workspace.store_file());
        }
        restored.commit();
        for (const auto& [name, bytes] : files) {
            if (const fs::path path = workspace.folder / name; is_backed_up(name) && !fs::exists(path)) {
                make_folder(path.parent_path());
                replace_file(path, bytes);
            }
        }
    }
    return conclude(findings, "Restored", arguments);
}

int run_check(const Arguments& arguments) {
    const Workspace workspace(arguments);
    all_scenarios(workspace.standards);
    Findings findings = check_store(workspace.open_store());
    std::error_code missing;
    if (const fs::file_status file = fs::status(workspace.store_file(), missing);
        !missing && (file.permissions() & fs::perms::others_all) != fs::perms::none) {
        fmt::print(stderr, "Other users of this machine can read the store; run `chmod -R o= {}`.\n",
                   workspace.folder.string());
    }
    return conclude(findings, "The store is sound", arguments);
}

}  // namespace

std::vector<Command> backup_commands() {
    return {{"backup",
             "Copy the store and the settings to one file, and check the copy",
             {{"FILE", "The file, or a folder in which to make one named by the time"},
              {"--output,-o", "The same as FILE", Option::value, "FILE"}},
             run_backup},
            {"restore",
             "Put a backup in place of the store, which is kept beside it; stop the server first",
             {{"FILE", "The backup", Option::required}},
             audited(run_restore)},
            {"check", "Read the settings and the whole store, and report any damage", {}, run_check}};
}

}  // namespace didban
