#include "services/workspace/workspace.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <thread>

#include "store/repositories/access_repository.hpp"
#include "util/file.hpp"

namespace didban::services {
Workspace::Workspace(const std::filesystem::path& data_folder)
    : folder(data_folder),
      settings(load_settings(folder / "didban.toml")),
      standards(settings.edition, tables_folder()) {}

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
    return {settings.store_url.empty() ? store_file().string() : settings.store_url, missing,
            settings.rules.track_gap};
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
