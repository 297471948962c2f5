#include "app/basemap.hpp"

#include "core/file.hpp"
#include "core/text.hpp"
#include "gis/street_tiles.hpp"
#include "store/tiles.hpp"

namespace didban {

std::filesystem::path basemap_file(const Workspace& workspace) {
    return workspace.folder / "basemap.mbtiles";
}

std::size_t import_basemap(const Workspace& workspace, const std::filesystem::path& source, bool dry_run,
                           std::string_view credit) {
    const std::string ending = ascii_lower(source.extension().string());
    std::filesystem::create_directories(workspace.folder);
    Replacement replacement(basemap_file(workspace));
    std::size_t count = 0;
    try {
        if (!std::filesystem::is_regular_file(source)) {
            refuse("there is no such file");
        }
        if (ending == ".mbtiles") {
            Tiles(source).copy_to(replacement.path());
        } else if (ending == ".pbf" || ending == ".osm") {
            make_street_tiles(source, replacement.path());
            Tiles(replacement.path()).set_attribution(credit);
        } else {
            refuse("a basemap is MBTiles (.mbtiles) or an OpenStreetMap extract (.osm.pbf or .osm)");
        }
        count = Tiles(replacement.path()).count();
        if (count == 0) {
            refuse("it has nothing to draw");
        }
    } catch (const InputError& error) {
        refuse("{}: {}", source.string(), error.what());
    }
    if (!dry_run) {
        replacement.commit();
        Store store = workspace.open_store(Store::Missing::create);
        store.write([&] { store.note_change("basemap"); });
    }
    return count;
}

}  // namespace didban
