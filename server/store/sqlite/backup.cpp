#include "store/sqlite/backup.hpp"

#include "store/sqlite/sqlite.hpp"

namespace didban::store {

void copy_store(const std::filesystem::path& store, const std::filesystem::path& copy,
                const FolderFiles& files) {
    Sqlite(store, false).run("VACUUM INTO ?", copy.string());
    Sqlite database(copy, false);
    database.run_script(
        "BEGIN; DROP TABLE IF EXISTS backup_files; CREATE TABLE backup_files (path TEXT PRIMARY KEY, bytes "
        "BLOB)");
    for (const auto& [path, bytes] : files) {
        database.run("INSERT INTO backup_files VALUES (?, ?)", path, Blob{bytes});
    }
    database.run("COMMIT");
}

FolderFiles take_files(const std::filesystem::path& copy) {
    Sqlite database(copy, false);
    database.run_script("CREATE TABLE IF NOT EXISTS backup_files (path, bytes)");
    FolderFiles files;
    for (Query row = database.query("SELECT path, bytes FROM backup_files"); row.next();) {
        files[row.text(0)] = row.text(1);
    }
    database.run_script("DROP TABLE backup_files; PRAGMA journal_mode = WAL");
    return files;
}

void close_down(const std::filesystem::path& store) {
    Sqlite database(store, false);
    database.wait_for_locks(std::chrono::seconds(2));
    database.run_script(
        "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT; PRAGMA wal_checkpoint(TRUNCATE)");
}

}  // namespace didban::store
