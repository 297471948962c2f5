#include "app/workspace.hpp"

#include <fcntl.h>
#include <pwd.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <thread>

#include "core/file.hpp"
#include "store/keyring.hpp"

namespace didban {
namespace {

std::filesystem::path default_folder() {
    const char* folder = std::getenv("DIDBAN_DATA");
    return folder != nullptr && *folder != '\0' ? folder : "didban-data";
}

std::string operator_name() {
    const char* behind_sudo = std::getenv("SUDO_USER");
    const passwd* user = getpwuid(geteuid());
    return fmt::format("{}{}", user != nullptr ? user->pw_name : std::to_string(geteuid()),
                       behind_sudo != nullptr ? fmt::format(" (sudo by {})", behind_sudo) : "");
}

}  // namespace

Workspace::Workspace(const std::filesystem::path& data_folder)
    : folder(data_folder),
      settings(load_settings(folder / "didban.toml")),
      standards(settings.edition, tables_folder()) {}

Workspace::Workspace(const Arguments& arguments)
    : Workspace(arguments.get("--data").value_or(default_folder())) {
    settings.store_url = arguments.get("--store").value_or(settings.store_url);
    if (!settings.store_url.empty() && !Store::is_url(settings.store_url)) {
        refuse(
            "the store must be a postgresql:// address; the SpatiaLite file is always didban.sqlite in the "
            "folder of --data");
    }
}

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

Store Workspace::open_store(Store::Missing missing) const {
    return {settings.store_url.empty() ? store_file().string() : settings.store_url, missing,
            settings.rules.track_gap};
}

LayerContext Workspace::context(Store& store) const {
    return {store, standards, settings.rules, clock_now()};
}

std::function<int(const Arguments&)> audited(std::function<int(const Arguments&)> run) {
    return [run = std::move(run)](const Arguments& arguments) {
        const int code = run(arguments);
        if (code != 0 || arguments.has("--dry-run")) {
            return code;
        }
        const Workspace workspace(arguments);
        if (!workspace.settings.store_url.empty() || std::filesystem::exists(workspace.store_file())) {
            Store store = workspace.open_store();
            store.write([&] {
                store.keyring().audit({clock_now(), operator_name(), "command line", arguments.line, "done"});
            });
        }
        return code;
    };
}

Time clock_now() {
    return std::chrono::floor<Duration>(std::chrono::system_clock::now());
}

}  // namespace didban
