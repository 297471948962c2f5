#include "services/workspace/workspace.hpp"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <thread>

#include "services/imports/staging/import_runner.hpp"
#include "services/reloading/operator_tables.hpp"
#include "store/repositories/access_repository.hpp"
#include "util/file.hpp"

namespace didban::services {
namespace {

Standards load_standards(Edition edition, const std::filesystem::path& folder,
                         const std::filesystem::path& in_use) {
    if (!std::filesystem::exists(in_use)) {
        return Standards(edition, folder);
    }
    const auto read = [&](const std::string& name) {
        const std::filesystem::path file = table_file(folder, name);
        return std::filesystem::exists(file) ? std::optional(read_file(file)) : std::nullopt;
    };
    const SoundTables sound = newest_sound_tables(edition, Standards(edition, in_use).additions(), read);
    for (const std::string& problem : sound.problems) {
        spdlog::warn("the earlier table is used: {}", problem);
    }
    return {edition, sound.tables};
}

void warn_if_store_was_left_out(const Workspace& workspace) {
    static std::atomic<bool> has_warned = false;
    if (std::filesystem::exists(workspace.postgres_mark()) && !has_warned.exchange(true)) {
        spdlog::warn(
            "the server of this folder uses a PostgreSQL store, but this command uses {}. Give it --store, "
            "or set store in didban.toml. If you have gone back to SpatiaLite, delete {}",
            workspace.store_file().string(), workspace.postgres_mark().string());
    }
}

}  // namespace

Workspace::Workspace(const std::filesystem::path& data_folder)
    : folder(data_folder),
      settings(load_settings(folder / "didban.toml")),
      standards(load_standards(settings.edition, tables_folder(), tables_in_use_folder())) {}

Descriptor Workspace::lock() const {
    make_private_file(folder / "serve.lock");
    Descriptor lock(open((folder / "serve.lock").c_str(), O_RDONLY | O_CLOEXEC));
    // A server that was just killed holds the lock for a moment more.
    for (int tries = 0; flock(lock.get(), LOCK_EX | LOCK_NB) != 0; ++tries) {
        if (tries == 100) {
            fail("another didban is already serving {}; stop it, or choose another folder with --data",
                 folder.string());
        }
        std::this_thread::sleep_for(Duration(20));
    }
    return lock;
}

store::Store Workspace::open_store(store::Store::Missing missing) const {
    if (settings.store_url.empty()) {
        warn_if_store_was_left_out(*this);
    }
    store::Store store(settings.store_url.empty() ? store_file().string() : settings.store_url, missing,
                       settings.rules.track_gap);
    try {
        finish_import_without_server(*this, store);
    } catch (const SystemError& error) {
        // The store can still be read, and a backup of it can be made.
        spdlog::warn("an interrupted import could not be finished: {}", error.what());
    }
    return store;
}

layers::LayerContext Workspace::context(store::Store& store) const {
    return {store, standards, settings.rules, clock_now()};
}

void Workspace::audit(const access::AuditEntry& entry) const {
    if (!settings.store_url.empty() || std::filesystem::exists(store_file())) {
        store::Store store = open_store();
        store.write([&] { store.access_repository().audit(entry); });
    }
}

}  // namespace didban::services
