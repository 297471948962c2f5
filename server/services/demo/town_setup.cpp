#include "services/demo/town_setup.hpp"

#include "services/demo/town_activity.hpp"
#include "services/imports/basemap.hpp"
#include "simulation/town.hpp"
#include "util/file.hpp"

namespace didban::services {

void build_town(const Workspace& workspace, const FindingsListener& report) {
    const std::filesystem::path town = workspace.folder / "town";
    if (!std::filesystem::exists(town) && std::filesystem::exists(workspace.folder / "didban.sqlite")) {
        refuse(
            "{} holds a real store, and the demo would fill it with made-up data; choose another folder with "
            "--data",
            workspace.folder.string());
    }
    make_folder(town);
    for (const std::string_view name : simulation::town_files) {
        const std::filesystem::path file = town / name;
        replace_file(file, simulation::town_file(name));
        // What the user has retired while trying things out stays retired.
        import_asset_file(
            workspace,
            {.layer = *registry::find_asset_layer(file.stem().string()), .path = file, .skip_bad = true},
            report);
    }
    replace_file(town / "streets.osm", simulation::town_streets());
    if (!std::filesystem::exists(basemap_file(workspace))) {
        import_basemap(workspace, town / "streets.osm", false, "نمونه‌شهر (ساختگی)");
    }
    if (!has_roads(workspace)) {
        import_roads(workspace, town / "streets.osm", false);
        make_up_history(workspace);
    }
}

}  // namespace didban::services
