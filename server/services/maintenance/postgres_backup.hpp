#pragma once

#include <filesystem>

#include "store/postgres/backup/restore.hpp"
#include "store/sqlite/backup.hpp"

// The backup of a PostgreSQL store is one ZIP file. docs/administrator/backup.md lists its entries.
namespace didban::services {

struct PostgresBackupTarget {
    std::filesystem::path draft;
    /// The file's name in messages.
    std::string name;
    /// It is called after every few megabytes, and may throw to stop the backup.
    std::function<void()> check_room;
};

/// Checks the store and its shards as they are at one moment. If they are sound, it dumps them and the files.
store::Findings write_postgres_backup(const std::string& url, Duration track_gap,
                                      const store::FolderFiles& files, const PostgresBackupTarget& target);

struct PostgresBackup {
    /// They read from the file when they are called.
    store::Dumps dumps;
    store::FolderFiles files;
    /// The number of fixes that the store had.
    std::int64_t fixes = 0;
};

/// Reads the whole file, and throws InputError unless it is a sound backup.
PostgresBackup open_postgres_backup(const std::filesystem::path& file);

}  // namespace didban::services
