#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "services/workspace/workspace.hpp"
#include "store/history/history_reader.hpp"

namespace didban::services {

/// Receives a sentence for the administrator.
using Notify = std::function<void(const std::string&)>;

struct Backup {
    std::filesystem::path file;
    store::Findings findings;
};

/// Copies the store and the settings to `target`, which is a file or a folder. The copy is checked, and is
/// kept only if it has no problems.
Backup back_up(const Workspace& workspace, const std::filesystem::path& target);

/// The newest sound backup that was made of this data folder, by a command or from a browser.
struct LastBackup {
    Time time;
    std::filesystem::path file;
};

std::optional<LastBackup> last_backup(const Workspace& workspace);

/// This many backups are kept in the data folder's own `web-backups` folder.
inline constexpr std::size_t kept_backups = 3;

/// Makes a backup in that folder, and then deletes the oldest ones. Throws Conflict if the disk has no room.
Backup back_up_to_own_folder(const Workspace& workspace);

/// Returns the backups in that folder, the newest first.
std::vector<std::filesystem::path> own_backups(const Workspace& workspace);

/// The empty database of each shard, by the shard's name.
using ShardUrls = std::map<std::string, std::string>;

/// Puts a backup in place of the store if the backup has no problems. An old SpatiaLite store is kept beside
/// it. A PostgreSQL database must be empty, and also takes the history of the shards that have no address.
store::Findings restore_backup(const Workspace& workspace, const std::filesystem::path& source,
                               const Notify& notify, const ShardUrls& shard_urls = {});

/// Reads the dispatch protocol and the whole store, and returns any damage.
store::Findings check_workspace(const Workspace& workspace, const Notify& notify);

}  // namespace didban::services
