#pragma once

#include <filesystem>

#include "app/command.hpp"
#include "app/settings.hpp"
#include "codes/standards.hpp"
#include "layers/layer.hpp"

namespace didban {

/// A data folder: its settings, its tables and its store. Making one creates nothing on disk.
struct Workspace {
    explicit Workspace(const std::filesystem::path& data_folder);

    /// The folder that --data names, or the default one.
    explicit Workspace(const Arguments& arguments);

    std::filesystem::path tables_folder() const { return folder / "tables"; }

    Store open_store(Store::Missing missing = Store::Missing::refuse) const;

    LayerContext context(Store& store) const;

    std::filesystem::path folder;
    Settings settings;
    /// With the operator's tables from tables_folder().
    Standards standards;
};

Time clock_now();

}  // namespace didban
