#pragma once

#include <filesystem>

#include "access/account.hpp"
#include "codes/standards.hpp"
#include "layers/layer.hpp"
#include "services/workspace/settings.hpp"
#include "util/socket.hpp"

namespace didban::services {

/// A data folder: its settings, its tables and its store. Making one creates nothing on disk.
struct Workspace {
    explicit Workspace(const std::filesystem::path& data_folder);

    std::filesystem::path tables_folder() const { return folder / "tables"; }

    /// The server keeps a copy of the tables that it has accepted here.
    std::filesystem::path tables_in_use_folder() const { return folder / "tables-in-use"; }

    std::filesystem::path store_file() const { return folder / "didban.sqlite"; }
    /// This file shows that a server of this folder has used a PostgreSQL store.
    std::filesystem::path postgres_mark() const { return folder / "postgres-in-use"; }

    /// Returns the absolute path of a file that a setting names relative to the data folder.
    std::filesystem::path path_of(const std::string& name) const {
        return std::filesystem::absolute(folder / name);
    }

    /// Locks the folder, so that no server can start on it while the result exists. Throws if a server is
    /// running.
    Descriptor lock() const;

    /// If a server was stopped in the middle of an import, and none is running, this finishes the import.
    store::Store open_store(store::Store::Missing missing = store::Store::Missing::refuse) const;

    layers::LayerContext context(store::Store& store) const;

    /// Adds the entry to the audit log, unless there is no store yet.
    void audit(const access::AuditEntry& entry) const;

    std::filesystem::path folder;
    Settings settings;
    /// The standards, including the operator's tables from tables_folder(). In place of a file that cannot be
    /// used, they have the copy that a server last accepted.
    Standards standards;
};

}  // namespace didban::services
