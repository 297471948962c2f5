#include "app/workspace.hpp"

#include <cstdlib>

namespace didban {
namespace {

std::filesystem::path default_folder() {
    const char* folder = std::getenv("DIDBAN_DATA");
    return folder != nullptr && *folder != '\0' ? folder : "didban-data";
}

}  // namespace

Workspace::Workspace(const std::filesystem::path& data_folder)
    : folder(data_folder),
      settings(load_settings(folder / "didban.toml")),
      standards(settings.edition, tables_folder()) {}

Workspace::Workspace(const Arguments& arguments)
    : Workspace(arguments.get("--data").value_or(default_folder())) {}

Store Workspace::open_store(Store::Missing missing) const {
    return {folder / "didban.sqlite", missing, settings.rules.track_gap};
}

LayerContext Workspace::context(Store& store) const {
    return {store, standards, settings.rules, clock_now()};
}

Time clock_now() {
    return std::chrono::floor<Duration>(std::chrono::system_clock::now());
}

}  // namespace didban
