#pragma once

#include <filesystem>

#include "app/command.hpp"
#include "app/settings.hpp"
#include "codes/standards.hpp"
#include "core/socket.hpp"
#include "layers/layer.hpp"

namespace didban {

/// A data folder: its settings, its tables and its store. Making one creates nothing on disk.
struct Workspace {
    explicit Workspace(const std::filesystem::path& data_folder);

    /// The folder that --data names, or the default one, with the store that --store names.
    explicit Workspace(const Arguments& arguments);

    std::filesystem::path tables_folder() const { return folder / "tables"; }

    std::filesystem::path store_file() const { return folder / "didban.sqlite"; }

    /// A file that a setting names, from the data folder.
    std::filesystem::path path_of(const std::string& name) const {
        return std::filesystem::absolute(folder / name);
    }

    /// Keeps a server from running on the folder, or throws if one is.
    Descriptor lock() const;

    Store open_store(Store::Missing missing = Store::Missing::refuse) const;

    LayerContext context(Store& store) const;

    std::filesystem::path folder;
    Settings settings;
    /// With the operator's tables from tables_folder().
    Standards standards;
};

Time clock_now();

/// A command that changes something, and so goes into the audit log when it succeeds.
std::function<int(const Arguments&)> audited(std::function<int(const Arguments&)> run);

}  // namespace didban
